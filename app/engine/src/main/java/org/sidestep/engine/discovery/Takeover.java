package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Takes the edge ports of a running network all in one update. A port that was taken earlier would
 * lose its traffic to the hosts that the fabric does not reach yet, which another application still
 * delivers.
 *
 * <p>After a restart, a port that the rules left out may face a left switch that has yet to
 * reconnect. It is not taken until that has had its time.
 */
public final class Takeover {
  /** A switch that never answers, or a port that never settles, holds up the rest no longer. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** Open vSwitch retries up to 8 s apart, and its links must then be probed. */
  private static final Duration RECONNECTION = Duration.ofSeconds(15);

  private boolean pending = true;
  private boolean starting = true;
  private Optional<Duration> since = Optional.empty();

  /** The fabric that these switches would make, if discovery believed all that has been seen. */
  public static Fabric foresee(
      List<ObservedSwitch> switches,
      Observation seen,
      Inventory inventory,
      Optional<Bandwidth> defaultCapacity) {
    Catalogue catalogue = new Catalogue(inventory, defaultCapacity, switches);
    Network.Builder network = Network.builder();
    Set<SwitchPort> free = new HashSet<>();
    switches.stream().map(ObservedSwitch::dpid).sorted().map(catalogue::node).forEach(network::add);
    for (ObservedSwitch observed : switches) {
      observed.ports().stream()
          .filter(ObservedPort::up)
          .forEach(port -> free.add(SwitchPort.of(observed.dpid(), port.number())));
    }
    SortedMap<LldpAdjacency, Optional<String>> links =
        new TreeMap<>(Comparator.comparing(LldpAdjacency::from));
    for (LldpAdjacency ends : seen.adjacencies()) {
      List<SwitchPort> both = List.of(ends.from(), ends.to());
      if (ends.from().dpid().compareTo(ends.to().dpid()) < 0
          && seen.adjacencies().contains(ends.reversed())
          && free.containsAll(both)) {
        links.put(ends, Optional.empty());
        both.forEach(free::remove);
      }
    }
    seen.adjacencies().forEach(probe -> free.remove(probe.to()));
    List<Integer> arcPorts = new ArrayList<>();
    for (Cable cable : catalogue.cables(links)) {
      network.add(cable.link());
      arcPorts.addAll(List.of(cable.ends().from().port(), cable.ends().to().port()));
    }
    return wire(network.build(), arcPorts, free, seen.hosts());
  }

  /** Says that more of the network may be taken from now on. */
  public void begin() {
    pending = true;
    starting = false;
    since = Optional.empty();
  }

  /**
   * The view, but without new edge ports until it has all the links and hosts that were seen.
   *
   * @param allRead whether {@code installed} has the rules of all the switches that are taken
   */
  public View review(
      View view,
      Observation seen,
      Scope scope,
      Map<Dpid, SwitchRules> installed,
      boolean allRead,
      Duration now) {
    if (!pending || view.tags().isEmpty()) {
      return view;
    }
    since = since.or(() -> Optional.of(now));
    Duration waited = now.minus(since.orElseThrow());
    Fabric fabric = view.fabric();
    Set<SwitchPort> admitted = UpdateOrder.edgePorts(installed);
    Set<SwitchPort> kept = Sets.intersection(fabric.edgePorts(), admitted);
    boolean restarted = starting && !admitted.isEmpty() && !scope.equals(Scope.everything());
    boolean mayFaceLeft =
        restarted
            && waited.compareTo(RECONNECTION) < 0
            && !(view.settled() && kept.equals(fabric.edgePorts()));
    boolean whole = allRead && !view.adopting() && (view.settled() || uses(view, seen));
    pending = mayFaceLeft || (!whole && waited.compareTo(PATIENCE) < 0);
    if (!pending) {
      return view;
    }
    List<Integer> arcPorts =
        IntStream.range(0, 2 * fabric.network().linkCount())
            .mapToObj(fabric::port)
            .collect(toImmutableList());
    return view.toBuilder()
        .fabric(view.marked(wire(fabric.network(), arcPorts, kept, fabric.hosts())))
        .idlePorts(Sets.union(view.idlePorts(), Sets.difference(fabric.edgePorts(), kept)))
        .settled(false)
        .build();
  }

  private static boolean uses(View view, Observation seen) {
    return seen.hosts().stream().map(Host::location).noneMatch(view.idlePorts()::contains)
        && seen.adjacencies().stream().map(LldpAdjacency::to).noneMatch(view.idlePorts()::contains);
  }

  private static Fabric wire(
      Network network, List<Integer> arcPorts, Set<SwitchPort> edges, List<Host> hosts) {
    return new Fabric(
        network,
        arcPorts,
        edges,
        hosts.stream().filter(host -> edges.contains(host.location())).collect(toImmutableList()));
  }
}
