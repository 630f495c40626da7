package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import com.google.common.graph.GraphBuilder;
import com.google.common.graph.Graphs;
import com.google.common.graph.MutableGraph;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/**
 * Remembers each link that probes have crossed both ways, and why it is down if it is. One that
 * falls silent with its ports up stays up until a test has shown it dead.
 *
 * <p>One that is down, and whose LLDP is back in one direction only, is tested in the other. ONOS
 * can lose a direction for good if its LLDP arrives just as the port goes down.
 */
final class Cables {
  private final SortedMap<LldpAdjacency, Optional<String>> faults =
      new TreeMap<>(Comparator.comparing(LldpAdjacency::from).thenComparing(LldpAdjacency::to));
  private Set<LldpAdjacency> suspects = Set.of();

  /** Returns the ports that are on no link any more, since their far end is now on another. */
  Set<SwitchPort> update(Members members, Ports ports, Silences silences) {
    Set<LldpAdjacency> crossed = new HashSet<>();
    Multiset<SwitchPort> uses = HashMultiset.create();
    for (LldpAdjacency adjacency : ports.accepted()) {
      if (adjacency.from().dpid().compareTo(adjacency.to().dpid()) < 0
          && ports.accepted().contains(adjacency.reversed())) {
        crossed.add(adjacency);
        uses.addAll(ends(adjacency));
        faults.putIfAbsent(adjacency, Optional.empty());
      }
    }
    Set<SwitchPort> abandoned =
        faults.keySet().stream()
            .filter(cable -> ends(cable).stream().anyMatch(uses::contains))
            .flatMap(cable -> ends(cable).stream())
            .filter(end -> !uses.contains(end) && !ports.facesHosts(end))
            .collect(toImmutableSet());
    // A cable is forgotten once one of its ports serves something else, or both switches are gone.
    faults
        .keySet()
        .removeIf(
            cable ->
                !crossed.contains(cable)
                    && (ends(cable).stream()
                            .anyMatch(end -> uses.contains(end) || ports.facesHosts(end))
                        || ends(cable).stream().noneMatch(end -> members.contains(end.dpid()))));
    Set<LldpAdjacency> silent = new HashSet<>();
    faults.replaceAll(
        (cable, before) -> {
          for (SwitchPort end : ends(cable)) {
            if (!members.contains(end.dpid())) {
              return Optional.of("switch " + end.dpid().uri() + " is gone");
            } else if (!ports.isUp(end)) {
              return Optional.of("port " + end + " is down");
            } else if (uses.count(end) > 1) {
              return Optional.of("port " + end + " reaches several switch ports");
            }
          }
          boolean trusted =
              before.isEmpty()
                  && ends(cable).stream().anyMatch(end -> members.isUnprobed(end.dpid()));
          if (crossed.contains(cable) || trusted) {
            return Optional.empty();
          }
          Set<LldpAdjacency> unheard =
              Sets.difference(Set.of(cable, cable.reversed()), ports.accepted());
          if (before.isEmpty()
              && ends(cable).stream().allMatch(ports::isCabled)
              && unheard.stream().noneMatch(silences::isDead)) {
            silent.addAll(unheard);
            return Optional.empty();
          }
          if (unheard.size() == 1) {
            silent.addAll(unheard);
            if (unheard.stream().allMatch(silences::isAlive)) {
              ends(cable).forEach(ports::confirmCable);
              return Optional.empty();
            }
          }
          return Optional.of("probes do not cross it both ways");
        });
    suspects = silent;
    return abandoned;
  }

  /**
   * The awaited switches that no traffic can reach, as their neighbours have lost all links to
   * them.
   */
  Set<Dpid> cutOff(Set<Dpid> awaited, Set<Dpid> connected) {
    MutableGraph<Dpid> working = GraphBuilder.undirected().build();
    awaited.forEach(working::addNode);
    Set<Dpid> missed = new HashSet<>();
    faults.forEach(
        (cable, fault) -> {
          Set<Dpid> ends = Set.of(cable.from().dpid(), cable.to().dpid());
          Set<Dpid> away = Sets.intersection(ends, awaited);
          if (fault.isEmpty() && !away.isEmpty()) {
            working.putEdge(cable.from().dpid(), cable.to().dpid());
          } else if (!Collections.disjoint(ends, connected)) {
            missed.addAll(away);
          }
        });
    return missed.stream()
        .map(dpid -> Graphs.reachableNodes(working, dpid))
        .filter(awaited::containsAll)
        .flatMap(Set::stream)
        .collect(toImmutableSet());
  }

  /** The directions whose LLDP is missing, and which the engine is to test. */
  Set<LldpAdjacency> suspects() {
    return suspects;
  }

  /** Each cable, seen from the lower datapath id, with its fault. */
  SortedMap<LldpAdjacency, Optional<String>> faults() {
    return faults;
  }

  private static List<SwitchPort> ends(LldpAdjacency cable) {
    return List.of(cable.from(), cable.to());
  }
}
