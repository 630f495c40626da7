package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.types.OFPort;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.Liveness;
import org.sidestep.openflow.SwitchException;

/** The usable ports of one switch, from its description and its status messages. */
final class PortList {
  private static final int MAX_PORTS = 65_536;

  /** A deleted port stays as an empty entry until the description, which may be older, is in. */
  private final Map<Integer, Optional<OFPortDesc>> ports = new TreeMap<>();

  private final Liveness liveness = new Liveness();
  private List<OFPortDesc> local = List.of();
  private boolean described;

  void describe(List<OFPortDesc> descriptions) {
    for (OFPortDesc description : descriptions) {
      if (!ports.containsKey(number(description))) {
        put(description, true);
      }
    }
    described = true;
    ports.values().removeIf(Optional::isEmpty);
  }

  void update(OFPortStatus status) {
    put(status.getDesc(), status.getReason() != OFPortReason.DELETE);
  }

  List<ObservedPort> all() {
    return ports.values().stream()
        .flatMap(Optional::stream)
        .map(this::observed)
        .collect(toImmutableList());
  }

  /** The switch's own port, if it has one. */
  List<OFPortDesc> local() {
    return local;
  }

  private void put(OFPortDesc description, boolean exists) {
    int number = number(description);
    liveness.note(description);
    if (description.getPortNo().equals(OFPort.LOCAL)) {
      local = exists ? List.of(description) : List.of();
    }
    if (!exists && described) {
      ports.remove(number);
    } else if (SwitchPort.isUsable(number)) {
      ports.put(number, exists ? Optional.of(description) : Optional.empty());
    }
    if (ports.size() > MAX_PORTS) {
      throw new SwitchException("it reports more than " + MAX_PORTS + " ports");
    }
  }

  private static int number(OFPortDesc description) {
    return description.getPortNo().getPortNumber();
  }

  private ObservedPort observed(OFPortDesc port) {
    return ObservedPort.of(
            number(port),
            liveness.isUp(port),
            Optional.of(Mac.of(port.getHwAddr().getLong())).filter(Mac::isStation),
            Optional.of(port.getCurrSpeed())
                .filter(kilobits -> kilobits > 0)
                .map(kilobits -> Bandwidth.ofBitsPerSecond(kilobits * 1000.0)))
        .named(port.getName());
  }
}
