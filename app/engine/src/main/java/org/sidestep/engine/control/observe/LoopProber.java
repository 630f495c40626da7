package org.sidestep.engine.control.observe;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.LoopProbe;
import org.sidestep.engine.probe.LoopProbeCodec;
import org.sidestep.engine.probe.PacketIn;

/**
 * Sends loop probes by the ports that are on no link, and keeps the directions in which they get
 * through. Silence ends a direction only if both switches are shown to have been listening, since a
 * control connection can be dead for many seconds before anything reports it.
 */
final class LoopProber {
  private static final int PERIOD_TICKS = 10;

  /** For this long a port that is new is probed in every tick. It covers the usual port hold. */
  private static final Duration YOUNG = Duration.ofSeconds(1);

  /** A probe that has been under way for longer is taken for a replay. */
  private static final Duration FRESH = Duration.ofSeconds(2);

  /** How long the reverse direction is awaited, so that timing does not pick the port to shut. */
  private static final Duration REVERSE_WAIT = Duration.ofMillis(300);

  /** After this long without a probe, the sender is probed in every tick. */
  private static final Duration OVERDUE = Duration.ofMillis(1500);

  /** After this long, both switches are asked whether they are there. */
  private static final Duration SILENT = Duration.ofMillis(2500);

  /** They must answer within this time, and the silence must then last as long again. */
  private static final Duration PROMPT = Duration.ofSeconds(1);

  private final LoopContext loop;
  private final Echoes echoes;
  private final LoopProbeCodec codec = new LoopProbeCodec();
  private final Map<SwitchPort, Duration> probedSince = new HashMap<>();
  private final Map<LldpAdjacency, Direction> directions = new HashMap<>();
  private long ticks;

  LoopProber(LoopContext loop, Echoes echoes) {
    this.loop = loop;
    this.echoes = echoes;
  }

  /**
   * Takes what has been heard, and sends the probes that are due.
   *
   * @param ports those that are on no link, whether or not their switch is connected
   * @return the directions that get through
   */
  Set<LldpAdjacency> tick(List<PacketIn> heard, Set<SwitchPort> ports, Set<Dpid> connected) {
    ticks++;
    probedSince
        .keySet()
        .removeIf(port -> !ports.contains(port) || !connected.contains(port.dpid()));
    for (SwitchPort port : ports) {
      if (connected.contains(port.dpid())) {
        probedSince.putIfAbsent(port, loop.now());
      }
    }
    heard.forEach(this::receive);
    directions
        .keySet()
        .removeIf(ends -> !ports.contains(ends.from()) || !ports.contains(ends.to()));
    directions.values().forEach(Direction::age);
    directions.values().removeIf(Direction::hasEnded);
    probe();
    return ImmutableSet.copyOf(Maps.filterValues(directions, Direction::counts).keySet());
  }

  /** Teaches the bridges at a port that an address is to be reached by that port. */
  void announce(SwitchPort port, Mac address) {
    loop.dataplane().emit(port, codec.encode(LoopProbe.of(port, loop.now()), address));
  }

  private void receive(PacketIn packet) {
    LoopProbe probe = codec.decode(packet.frame()).orElse(null);
    Duration since = probe == null ? null : probedSince.get(probe.from());
    if (probe != null
        && since != null
        && probe.sent().compareTo(since) >= 0
        && !isPast(probe.sent(), FRESH)) {
      directions
          .computeIfAbsent(LldpAdjacency.of(probe.from(), packet.port()), Direction::new)
          .hear(probe.sent());
    }
  }

  private void probe() {
    Set<SwitchPort> urgent = new HashSet<>();
    for (Direction direction : directions.values()) {
      if (isPast(direction.latest, OVERDUE)) {
        urgent.add(direction.ends.from());
      } else if (!direction.counts()) {
        urgent.add(direction.ends.to());
      }
    }
    probedSince.forEach(
        (port, since) -> {
          // The slow probes are spread over the period.
          if (!isPast(since, YOUNG)
              || urgent.contains(port)
              || Math.floorMod(port.hashCode() + ticks, PERIOD_TICKS) == 0) {
            loop.dataplane().emit(port, codec.encode(LoopProbe.of(port, loop.now())));
          }
        });
  }

  private boolean isPast(Duration start, Duration length) {
    return loop.now().compareTo(start.plus(length)) > 0;
  }

  private final class Direction {
    private final LldpAdjacency ends;
    private final Duration found = loop.now();
    private Duration latest = Duration.ZERO;
    private Optional<RollCall> rollCall = Optional.empty();

    Direction(LldpAdjacency ends) {
      this.ends = ends;
    }

    void hear(Duration sent) {
      if (sent.compareTo(latest) > 0) {
        latest = sent;
        rollCall = Optional.empty();
      }
    }

    boolean counts() {
      return isPast(found, REVERSE_WAIT) || directions.containsKey(ends.reversed());
    }

    void age() {
      rollCall.ifPresent(RollCall::poll);
      if (!probedSince.containsKey(ends.from()) || !probedSince.containsKey(ends.to())) {
        latest = loop.now();
        rollCall = Optional.empty();
      } else if (isPast(latest, SILENT) && rollCall.map(RollCall::hasFailed).orElse(true)) {
        rollCall = Optional.of(new RollCall(ends));
      }
    }

    boolean hasEnded() {
      return rollCall.map(RollCall::hasPassed).orElse(false);
    }
  }

  /** An echo from each end of a direction. */
  private final class RollCall {
    private final Duration asked = loop.now();
    private final List<Echoes.Request> missing = new ArrayList<>();

    RollCall(LldpAdjacency ends) {
      missing.add(echoes.request(ends.from()));
      missing.add(echoes.request(ends.to()));
    }

    void poll() {
      missing.removeIf(Echoes.Request::poll);
    }

    boolean hasFailed() {
      return !missing.isEmpty() && isPast(asked, PROMPT);
    }

    boolean hasPassed() {
      return missing.isEmpty() && isPast(asked, PROMPT.multipliedBy(2));
    }
  }
}
