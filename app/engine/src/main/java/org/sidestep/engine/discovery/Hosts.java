package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

/**
 * The hosts: those observed, and those recalled from installed rules or from before their switch
 * disconnected. An observation always wins.
 */
final class Hosts {
  private final Map<Mac, Host> recalled = new HashMap<>();
  private final Map<Mac, Host> current = new HashMap<>();

  /**
   * For a host that was last seen under a number that its port no longer has: that and the new one.
   */
  private final Map<Mac, Map.Entry<SwitchPort, SwitchPort>> renumbered = new HashMap<>();

  /**
   * Takes hosts along with their ports, since a silent one would never be seen at the new number.
   */
  void renumber(PortIdentities.Renumbering change) {
    for (Host host : change.moves().isEmpty() ? List.<Host>of() : current.values()) {
      SwitchPort now = change.moves().get(host.location());
      if (now != null) {
        renumbered.merge(
            host.mac(),
            Map.entry(host.location(), now),
            (first, next) -> Map.entry(first.getKey(), now));
        recalled.computeIfPresent(host.mac(), (mac, was) -> Host.of(mac, now, was.addresses()));
      }
    }
  }

  void recall(Collection<Host> hosts) {
    hosts.forEach(host -> recalled.putIfAbsent(host.mac(), host));
  }

  void update(List<Host> observed, Members members) {
    Set<Dpid> awaited = members.awaited();
    recall(Maps.filterValues(current, host -> awaited.contains(host.location().dpid())).values());
    Set<Mac> portMacs = new HashSet<>();
    members.switches().forEach(s -> s.ports().forEach(port -> port.mac().ifPresent(portMacs::add)));
    observed.forEach(host -> recalled.remove(host.mac()));
    releaseClaimed(observed);
    current.clear();
    current.putAll(recalled);
    observed.forEach(host -> current.put(host.mac(), atPresentNumber(host)));
    renumbered.keySet().retainAll(current.keySet());
    current.keySet().removeIf(mac -> !mac.isStation() || portMacs.contains(mac));
  }

  /** An address that has moved on while a host's switch was away is no longer that host's. */
  private void releaseClaimed(List<Host> observed) {
    if (recalled.values().stream().anyMatch(host -> !host.addresses().isEmpty())) {
      Set<String> claimed = new HashSet<>();
      observed.forEach(host -> claimed.addAll(host.addresses()));
      recalled.replaceAll(
          (mac, host) ->
              Host.of(
                  mac, host.location(), Sets.difference(Set.copyOf(host.addresses()), claimed)));
    }
  }

  private Host atPresentNumber(Host seen) {
    Map.Entry<SwitchPort, SwitchPort> numbers =
        renumbered.computeIfPresent(
            seen.mac(), (mac, move) -> move.getKey().equals(seen.location()) ? move : null);
    return numbers == null ? seen : Host.of(seen.mac(), numbers.getValue(), seen.addresses());
  }

  /** Forgets the recalled hosts at these ports. */
  void forget(Set<SwitchPort> ports) {
    recalled.values().removeIf(host -> ports.contains(host.location()));
    current.values().removeIf(host -> ports.contains(host.location()));
  }

  Set<SwitchPort> locations() {
    return current.values().stream().map(Host::location).collect(toImmutableSet());
  }

  /** Forgets the recalled hosts whose port is down, and returns the hosts at edge ports. */
  List<Host> at(Ports ports) {
    recalled.values().removeIf(host -> !ports.isUp(host.location()));
    Set<SwitchPort> edges = ports.edgePorts();
    return current.values().stream()
        .filter(host -> edges.contains(host.location()))
        .collect(toImmutableList());
  }
}
