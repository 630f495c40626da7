package org.sidestep.engine.discovery;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.SwitchPort;

/** Names and describes discovered switches and cables, by the inventory where it speaks. */
final class Catalogue {
  private final Inventory inventory;
  private final Optional<Bandwidth> defaultCapacity;
  private final Map<SwitchPort, Bandwidth> speeds = new HashMap<>();
  private final Map<Dpid, Node> nodes = new HashMap<>();
  private final Set<String> nodeIds = new HashSet<>();
  private final Set<String> linkIds = new HashSet<>();

  Catalogue(
      Inventory inventory, Optional<Bandwidth> defaultCapacity, List<ObservedSwitch> switches) {
    this.inventory = inventory;
    this.defaultCapacity = defaultCapacity;
    for (ObservedSwitch observed : switches) {
      for (ObservedPort port : observed.ports()) {
        port.speed()
            .ifPresent(speed -> speeds.put(SwitchPort.of(observed.dpid(), port.number()), speed));
      }
    }
  }

  Node node(Dpid dpid) {
    return nodes.computeIfAbsent(
        dpid,
        key -> {
          Node declared = inventory.node(dpid).orElse(Node.named(dpid.uri()));
          return declared.toBuilder()
              .id(unique(nodeIds, declared.id(), dpid.uri()))
              .dpid(dpid)
              .build();
        });
  }

  List<Cable> cables(SortedMap<LldpAdjacency, Optional<String>> faults) {
    Map<List<Dpid>, List<LldpAdjacency>> bundles = new HashMap<>();
    for (LldpAdjacency ends : faults.keySet()) {
      bundles
          .computeIfAbsent(List.of(ends.from().dpid(), ends.to().dpid()), key -> new ArrayList<>())
          .add(ends);
    }
    Map<LldpAdjacency, Link> declared = new HashMap<>();
    bundles.values().forEach(bundle -> declared.putAll(inventory.links(bundle)));
    List<Cable> cables = new ArrayList<>();
    faults.forEach(
        (ends, fault) -> cables.add(Cable.of(link(ends, declared.get(ends)), ends, fault)));
    return cables;
  }

  private Link link(LldpAdjacency ends, @Nullable Link declared) {
    Link base = declared == null ? Link.builder("", "", "").build() : declared;
    return base.toBuilder()
        .id(unique(linkIds, base.id(), ends.from() + "-" + ends.to()))
        .source(node(ends.from().dpid()).id())
        .target(node(ends.to().dpid()).id())
        .forward(withCapacity(base.forward(), ends.from()))
        .reverse(withCapacity(base.reverse(), ends.to()))
        .build();
  }

  private Direction withCapacity(Direction declared, SwitchPort start) {
    return Direction.of(
        declared.cost(),
        declared
            .capacity()
            .or(() -> defaultCapacity)
            .or(() -> Optional.ofNullable(speeds.get(start))));
  }

  private static String unique(Set<String> taken, String wanted, String fallback) {
    String id = wanted.isEmpty() || taken.contains(wanted) ? fallback : wanted;
    while (!taken.add(id)) {
      id += "'";
    }
    return id;
  }
}
