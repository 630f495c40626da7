package org.sidestep.engine.discovery;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

/**
 * Puts back the hosts whose frames have come round a loop, and so seem to be at one of its ports.
 * Such a host is taken to be where it was just before. If that is not known it is left out, and is
 * reached by flooding until it speaks.
 */
final class LoopedHosts {
  /** A loop is found well within this time. An older move was a real one. */
  private static final Duration MEMORY = Duration.ofSeconds(10);

  /** When each host left the ports that it has lately left. */
  private final Table<Mac, SwitchPort, Duration> departures = HashBasedTable.create();

  private final Map<Mac, Host> putBack = new HashMap<>();
  private Map<Mac, Host> believed = Map.of();

  /** The observed hosts, none of them at a distrusted port. */
  List<Host> correct(List<Host> observed, Set<SwitchPort> distrusted, Ports ports, Duration now) {
    departures.values().removeIf(time -> now.minus(time).compareTo(MEMORY) > 0);
    Map<Mac, Host> next = new HashMap<>();
    for (Host host : observed) {
      Mac mac = host.mac();
      Host before = believed.get(mac);
      if (distrusted.contains(host.location())) {
        earlierPort(mac, distrusted)
            .ifPresent(port -> putBack.put(mac, Host.of(mac, port, host.addresses())));
      } else {
        putBack.remove(mac);
        next.put(mac, host);
        if (before != null && !before.location().equals(host.location())) {
          departures.put(mac, before.location(), now);
        }
      }
    }
    putBack.values().removeIf(h -> !ports.isUp(h.location()) || distrusted.contains(h.location()));
    next.putAll(putBack);
    believed = next;
    return new ArrayList<>(next.values());
  }

  private Optional<SwitchPort> earlierPort(Mac mac, Set<SwitchPort> distrusted) {
    Host before = believed.get(mac);
    if (before != null && !distrusted.contains(before.location())) {
      return Optional.of(before.location());
    }
    return departures.row(mac).entrySet().stream()
        .filter(left -> !distrusted.contains(left.getKey()))
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }
}
