package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Maps;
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

  void recall(Collection<Host> hosts) {
    hosts.forEach(host -> recalled.putIfAbsent(host.mac(), host));
  }

  void update(List<Host> observed, Members members) {
    Set<Dpid> awaited = members.awaited();
    recall(Maps.filterValues(current, host -> awaited.contains(host.location().dpid())).values());
    Set<Mac> portMacs = new HashSet<>();
    members.switches().forEach(s -> s.ports().forEach(port -> port.mac().ifPresent(portMacs::add)));
    observed.forEach(host -> recalled.remove(host.mac()));
    current.clear();
    current.putAll(recalled);
    observed.forEach(host -> current.put(host.mac(), host));
    current.keySet().removeIf(mac -> !mac.isStation() || portMacs.contains(mac));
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
