package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.DeviceService;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/**
 * Tells which ports ONOS has been probing for a port hold. ONOS records when a switch connected,
 * but not when a port came up. So the ports that are up when a switch is first seen count from its
 * connection, and all later ones from when they are seen.
 */
final class PortAges {
  private final DeviceService devices;
  private final LongSupplier wallMillis;
  private Map<Dpid, Long> connections = Map.of();
  private Map<SwitchPort, Duration> upSince = new HashMap<>();
  private int marked;

  PortAges(DeviceService devices, LongSupplier wallMillis) {
    this.devices = devices;
    this.wallMillis = wallMillis;
  }

  /** Whether {@link #mark} would mark other ports than it last did, given the same switches. */
  boolean isDue(Duration now, Duration hold) {
    return upSince.values().stream().filter(since -> isOld(since, now, hold)).count() != marked;
  }

  /** Takes these numbers for new ports. */
  void forget(Set<SwitchPort> ports) {
    upSince.keySet().removeAll(ports);
  }

  /** The same switches, with their old ports marked. {@code inUse} have hosts or links in ONOS. */
  List<ObservedSwitch> mark(
      List<ObservedSwitch> switches, Set<SwitchPort> inUse, Duration now, Duration hold) {
    Map<Dpid, Long> present = new HashMap<>();
    Map<SwitchPort, Duration> next = new HashMap<>();
    for (ObservedSwitch observed : switches) {
      present.put(observed.dpid(), observed.connection());
      Long last = connections.get(observed.dpid());
      Duration age = last == null ? connectedFor(Ids.device(observed.dpid())) : Duration.ZERO;
      for (ObservedPort port : observed.ports()) {
        SwitchPort id = SwitchPort.of(observed.dpid(), port.number());
        if (port.up() && last != null && last == observed.connection()) {
          next.put(id, upSince.getOrDefault(id, now));
        } else if (port.up()) {
          next.put(id, now.minus(!age.isZero() && inUse.contains(id) ? age.plus(hold) : age));
        }
      }
    }
    connections = present;
    upSince = next;
    marked = (int) next.values().stream().filter(since -> isOld(since, now, hold)).count();
    return switches.stream().map(observed -> mark(observed, now, hold)).collect(toImmutableList());
  }

  private ObservedSwitch mark(ObservedSwitch observed, Duration now, Duration hold) {
    return ObservedSwitch.of(
        observed.dpid(),
        observed.connection(),
        observed.ports().stream()
            .map(
                port -> {
                  Duration since = upSince.get(SwitchPort.of(observed.dpid(), port.number()));
                  return since != null && isOld(since, now, hold) ? port.alreadyProbed() : port;
                })
            .collect(toImmutableList()));
  }

  /** Zero unless this node knows it to be connected, since the time is also that of a loss. */
  private Duration connectedFor(DeviceId device) {
    boolean connected =
        devices.isAvailable(device)
            && String.valueOf(devices.localStatus(device)).startsWith("connected");
    long millis = connected ? wallMillis.getAsLong() - devices.getLastUpdatedInstant(device) : 0;
    return Duration.ofMillis(Math.max(0, millis));
  }

  private static boolean isOld(Duration since, Duration now, Duration hold) {
    return !hold.isZero() && now.compareTo(since.plus(hold)) >= 0;
  }
}
