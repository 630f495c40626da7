package org.sidestep.planner.export;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Streams;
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
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.planner.read.Topologies;

/** A running network, with the links that are down too, from its controller's answers. */
public final class LiveFabric {
  private static final List<String> ENDS = List.of("source", "target");

  private final Map<String, Dpid> dpids = new HashMap<>();

  /** For each switch, the links that have no place in the order yet, by port. */
  private final Map<Dpid, NavigableMap<Integer, JsonNode>> waiting = new TreeMap<>();

  private LiveFabric() {}

  /**
   * Joins the answers of the routes {@code status} and {@code links}. The links are so ordered that
   * each switch has its own in the order of their ports, as far as one order can do that.
   */
  public static Fabric of(JsonNode status, JsonNode links, Consumer<String> warnings) {
    if (status.path("switches").isEmpty()) {
      throw new InvalidInputException("the controller knows no switch");
    }
    return new LiveFabric().fabric(status, links.path("links"), warnings);
  }

  private Fabric fabric(JsonNode status, JsonNode links, Consumer<String> warnings) {
    JsonNode switches = status.path("switches");
    switches.forEach(s -> dpids.put(s.path("id").asText(), Dpid.parse(s.path("dpid").asText())));
    Set<SwitchPort> used = new HashSet<>();
    Streams.stream(links)
        .sorted(Comparator.comparing(link -> !link.path("state").asText().equals("up")))
        .forEachOrdered(link -> admit(link, used, warnings));
    List<JsonNode> ordered = ordered();
    ObjectNode topology = JsonNodeFactory.instance.objectNode().set("nodes", switches);
    topology.putArray("links").addAll(ordered);
    Network network = Topologies.fromJson(topology);
    List<Integer> arcPorts =
        ordered.stream()
            .flatMap(link -> ends(link).stream().map(SwitchPort::port))
            .collect(toImmutableList());
    Set<SwitchPort> edgePorts = new HashSet<>();
    for (JsonNode node : switches) {
      node.path("edgePorts").forEach(n -> port(node.path("id"), n).ifPresent(edgePorts::add));
    }
    edgePorts.removeAll(used);
    List<Host> hosts = new ArrayList<>();
    for (JsonNode host : status.path("hosts")) {
      port(host.path("node"), host.path("port"))
          .filter(edgePorts::contains)
          .flatMap(
              at -> Mac.tryParse(host.path("mac").asText()).map(m -> Host.of(m, at, List.of())))
          .ifPresent(hosts::add);
    }
    return new Fabric(network, arcPorts, edgePorts, hosts);
  }

  private void admit(JsonNode link, Set<SwitchPort> used, Consumer<String> warnings) {
    List<SwitchPort> ends = ends(link);
    String name = "link '" + link.path("id").asText() + "'";
    if (ends.size() < 2 || ends.stream().anyMatch(used::contains)) {
      warnings.accept(name + " is left out, as its switch is gone or its port has another link");
      return;
    }
    if (!link.path("state").asText().equals("up")) {
      warnings.accept(name + " is down, but is exported like the others");
    }
    used.addAll(ends);
    ends.forEach(
        end -> waiting.computeIfAbsent(end.dpid(), d -> new TreeMap<>()).put(end.port(), link));
  }

  /** Takes a link that is the first left at both its switches, or failing that at one. */
  private List<JsonNode> ordered() {
    List<JsonNode> ordered = new ArrayList<>();
    while (!waiting.isEmpty()) {
      List<JsonNode> firsts =
          waiting.values().stream().map(p -> p.firstEntry().getValue()).collect(toImmutableList());
      JsonNode next =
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

  private NavigableMap<Integer, JsonNode> left(SwitchPort end) {
    return Objects.requireNonNull(waiting.get(end.dpid()));
  }

  /** The ends whose switches are known. */
  private List<SwitchPort> ends(JsonNode link) {
    return ENDS.stream()
        .flatMap(end -> port(link.path(end), link.path(end + "Port")).stream())
        .collect(toImmutableList());
  }

  private Optional<SwitchPort> port(JsonNode node, JsonNode number) {
    return Optional.ofNullable(dpids.get(node.asText())).map(d -> SwitchPort.of(d, number.asInt()));
  }
}
