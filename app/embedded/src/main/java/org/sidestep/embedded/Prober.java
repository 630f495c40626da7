package org.sidestep.embedded;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

/** Sends probes by the ports that are up, and keeps the directions in which they get through. */
final class Prober {
  /** For this long a new port is probed in every tick. */
  static final int YOUNG_TICKS = 20;

  static final int PERIOD_TICKS = 10;

  /** A probe that has been under way for longer is taken for a replay. */
  static final int FRESH_TICKS = 20;

  /** After this long without a probe, the sender is probed in every tick. */
  static final int OVERDUE_TICKS = 2 * PERIOD_TICKS + PERIOD_TICKS / 2;

  /** The engine then tests the link, which takes another second. */
  static final int EXPIRY_TICKS = 4 * PERIOD_TICKS + PERIOD_TICKS / 2;

  /** Sends a frame by a port. */
  interface Emitter {
    void emit(SwitchPort port, byte[] frame);
  }

  private final Emitter emitter;
  private final ProbeCodec codec = new ProbeCodec();
  private final Map<SwitchPort, Port> ports = new HashMap<>();

  /** The round of the latest probe of each LLDP adjacency. Only a newer probe prolongs it. */
  private final Map<LldpAdjacency, Long> adjacencies = new HashMap<>();

  private long round;

  Prober(Emitter emitter) {
    this.emitter = emitter;
  }

  Set<LldpAdjacency> adjacencies() {
    return adjacencies.keySet();
  }

  boolean isUp(SwitchPort port) {
    return ports.containsKey(port);
  }

  /** Sets the ports of a switch. Those that have come up are probed at once. */
  void setPorts(Dpid dpid, List<ObservedPort> observed) {
    Map<SwitchPort, ObservedPort> up = new HashMap<>();
    observed.stream()
        .filter(ObservedPort::up)
        .forEach(port -> up.put(SwitchPort.of(dpid, port.number()), port));
    if (ports.keySet().removeIf(port -> port.dpid().equals(dpid) && !up.containsKey(port))) {
      adjacencies.keySet().removeIf(adjacency -> !isUp(adjacency.from()) || !isUp(adjacency.to()));
    }
    up.forEach(
        (id, port) -> {
          if (!isUp(id)) {
            Port added = new Port(id, port.mac());
            ports.put(id, added);
            added.hurry();
          }
        });
  }

  /** Probes a switch's ports as if they were new. */
  void hurry(Dpid dpid) {
    ports.values().stream().filter(port -> port.id.dpid().equals(dpid)).forEach(Port::hurry);
  }

  /** Takes a frame that may be a probe. Returns whether it is a new LLDP adjacency. */
  boolean receive(SwitchPort at, byte[] frame) {
    Probe probe = codec.decode(frame).orElse(null);
    if (probe == null) {
      return false;
    }
    Port sender = ports.get(probe.from());
    Port receiver = ports.get(at);
    LldpAdjacency adjacency = LldpAdjacency.of(probe.from(), at);
    if (sender == null
        || receiver == null
        || probe.round() < Math.max(sender.upSince, round - FRESH_TICKS)
        || probe.round() <= adjacencies.getOrDefault(adjacency, -1L)) {
      return false;
    }
    boolean isNew = adjacencies.put(adjacency, probe.round()) == null;
    if (isNew || !adjacencies.containsKey(adjacency.reversed())) {
      receiver.probe();
    }
    return isNew;
  }

  /** Starts the next round. Returns whether an LLDP adjacency ended. */
  boolean tick() {
    round++;
    // A switch that a host floods may drop probes with the rest, so a miss is soon tried again.
    Set<SwitchPort> overdue = new HashSet<>();
    adjacencies.forEach(
        (adjacency, latest) -> {
          if (round - latest > OVERDUE_TICKS) {
            overdue.add(adjacency.from());
          }
        });
    for (Port port : ports.values()) {
      // The slow probes are spread over the period.
      if (round <= port.youngUntil
          || overdue.contains(port.id)
          || Math.floorMod(port.id.hashCode() + round, PERIOD_TICKS) == 0) {
        port.probe();
      }
    }
    return adjacencies.values().removeIf(latest -> round - latest > EXPIRY_TICKS);
  }

  private final class Port {
    private final SwitchPort id;
    private final Optional<Mac> mac;
    private final long upSince = round;
    private long youngUntil;

    Port(SwitchPort id, Optional<Mac> mac) {
      this.id = id;
      this.mac = mac;
    }

    void hurry() {
      youngUntil = round + YOUNG_TICKS;
      probe();
    }

    void probe() {
      emitter.emit(id, codec.encode(Probe.of(id, round), mac));
    }
  }
}
