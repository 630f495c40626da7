package org.sidestep.planner.export;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSortedSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.LinksAnswer.LinkRow;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.SwitchPort;

/** A running network, with the links that are down too, from its controller's answers. */
public final class LiveFabric {

  private final Map<String, Dpid> dpids = new HashMap<>();

  /** For each switch, the links that have no place in the order yet, by port. */
  private final Map<Dpid, NavigableMap<Integer, LinkRow>> waiting = new TreeMap<>();

  private LiveFabric() {}

  /**
   * Joins the answers of the routes {@code status} and {@code links}. The links are so ordered that
   * each switch has its own in the order of their ports, as far as one order can do that.
   */
  public static Fabric of(StatusAnswer status, LinksAnswer links, Consumer<String> warnings) {
    if (status.switches().isEmpty()) {
      throw new InvalidInputException("the controller knows no switch");
    }
    return new LiveFabric().fabric(status, links.links(), warnings);
  }

  private Fabric fabric(StatusAnswer status, List<LinkRow> links, Consumer<String> warnings) {
    Network.Builder network = Network.builder();
    for (StatusAnswer.SwitchRow row : status.switches()) {
      Dpid dpid = Dpid.parse(row.dpid());
      dpids.put(row.id(), dpid);
      Node.Builder node = Node.builder(row.id()).dpid(dpid);
      row.place().label().ifPresent(node::label);
      row.place().lat().ifPresent(node::latitude);
      row.place().lon().ifPresent(node::longitude);
      network.add(node.build());
    }
    Set<SwitchPort> used = new HashSet<>();
    links.stream()
        .sorted(Comparator.comparing(link -> !link.isUp()))
        .forEachOrdered(link -> admit(link, used, warnings));
    List<LinkRow> ordered = ordered();
    ordered.forEach(row -> network.add(link(row.details())));
    List<Integer> arcPorts =
        ordered.stream()
            .flatMap(link -> ends(link).stream().map(SwitchPort::port))
            .collect(toImmutableList());
    Set<SwitchPort> edgePorts = new HashSet<>();
    for (StatusAnswer.SwitchRow row : status.switches()) {
      row.edgePorts().forEach(n -> port(row.id(), n).ifPresent(edgePorts::add));
    }
    edgePorts.removeAll(used);
    List<Host> hosts = new ArrayList<>();
    for (StatusAnswer.HostRow host : status.hosts()) {
      port(host.node(), host.port())
          .filter(edgePorts::contains)
          .flatMap(at -> Mac.tryParse(host.mac()).map(m -> Host.of(m, at, List.of())))
          .ifPresent(hosts::add);
    }
    return new Fabric(network.build(), arcPorts, edgePorts, hosts);
  }

  private static Link link(TopologyAnswer.LinkDetails details) {
    Link.Builder link =
        Link.builder(details.id(), details.source(), details.target())
            .forward(direction(details.cost(), details.capacity()))
            .reverse(direction(details.reverseCost(), details.reverseCapacity()))
            .srlgs(ImmutableSortedSet.copyOf(details.srlgs()));
    details.delay().map(Durations::ofSeconds).ifPresent(link::delay);
    return link.build();
  }

  private static Direction direction(Number cost, Optional<Number> capacity) {
    return Direction.of(
        cost.doubleValue(), capacity.map(rate -> Bandwidth.ofBitsPerSecond(rate.doubleValue())));
  }

  private void admit(LinkRow link, Set<SwitchPort> used, Consumer<String> warnings) {
    List<SwitchPort> ends = ends(link);
    String name = "link '" + link.details().id() + "'";
    if (ends.size() < 2 || ends.stream().anyMatch(used::contains)) {
      warnings.accept(name + " is left out, as its switch is gone or its port has another link");
      return;
    }
    if (!link.isUp()) {
      warnings.accept(name + " is down, but is exported like the others");
    }
    used.addAll(ends);
    ends.forEach(
        end -> waiting.computeIfAbsent(end.dpid(), d -> new TreeMap<>()).put(end.port(), link));
  }

  /** Takes a link that is the first left at both its switches, or failing that at one. */
  private List<LinkRow> ordered() {
    List<LinkRow> ordered = new ArrayList<>();
    while (!waiting.isEmpty()) {
      List<LinkRow> firsts =
          waiting.values().stream().map(p -> p.firstEntry().getValue()).collect(toImmutableList());
      LinkRow next =
          firsts.stream()
              .filter(
                  link -> ends(link).stream().allMatch(end -> left(end).firstKey() == end.port()))
              .findFirst()
              .orElse(firsts.get(0));
      ends(next).forEach(end -> left(end).remove(end.port()));
      waiting.values().removeIf(Map::isEmpty);
      ordered.add(next);
    }
    return ordered;
  }

  private NavigableMap<Integer, LinkRow> left(SwitchPort end) {
    return Objects.requireNonNull(waiting.get(end.dpid()));
  }

  /** The ends whose switches are known. */
  private List<SwitchPort> ends(LinkRow link) {
    TopologyAnswer.LinkDetails details = link.details();
    return Stream.of(
            port(details.source(), details.sourcePort()),
            port(details.target(), details.targetPort()))
        .flatMap(Optional::stream)
        .collect(toImmutableList());
  }

  private Optional<SwitchPort> port(String node, int number) {
    return Optional.ofNullable(dpids.get(node)).map(d -> SwitchPort.of(d, number));
  }
}
