package org.sidestep.engine.control.observe;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Silences;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.LoopProbe;
import org.sidestep.engine.probe.LoopProbeCodec;
import org.sidestep.engine.probe.PacketIn;

/**
 * Tests the {@link Silences}. It sends nothing while there are none, and each frame waits for the
 * answer to the one before, so it adds little to a backlog.
 *
 * <p>A direction is tested in rounds: a probe across it, an echo from the sending switch, and then
 * an echo from the receiving one. A probe that is still missing after both echoes is lost.
 */
final class SilenceProber {
  /** A direction is dead once this many probes in a row are lost. A round takes two ticks. */
  private static final int LOSSES = 5;

  /** How long a probe that has crossed speaks for its direction. */
  private static final Duration PROOF_LIFE = Duration.ofSeconds(3);

  /** How long the next one may take before the direction is in doubt again. */
  private static final Duration RENEWAL = Duration.ofSeconds(1);

  /** The controller is said to be behind once it has waited this long for an echo. */
  private static final Duration OVERDUE = Duration.ofSeconds(1);

  /** And for this long afterwards, which bridges the pauses between tests. */
  private static final Duration MEMORY = Duration.ofSeconds(5);

  private final LoopContext loop;
  private final Echoes echoes;
  private final LoopProbeCodec codec = new LoopProbeCodec();
  private final Map<LldpAdjacency, LinkTest> tests = new HashMap<>();
  private final Map<Dpid, Echoes.Request> holds = new HashMap<>();
  private final Map<Dpid, Duration> lastOverdue = new HashMap<>();

  SilenceProber(LoopContext loop, Echoes echoes) {
    this.loop = loop;
    this.echoes = echoes;
  }

  /** Takes what has been heard, sends what is due, and tells discovery. Returns if that is news. */
  boolean tick(List<PacketIn> heard, Silences silences) {
    tests.keySet().retainAll(silences.suspects());
    silences.suspects().forEach(ends -> tests.computeIfAbsent(ends, LinkTest::new));
    if (!tests.isEmpty()) {
      heard.forEach(this::receive);
    }
    tests.values().forEach(LinkTest::advance);
    followHolds(silences);
    return silences.report(
        ImmutableSet.copyOf(Maps.filterValues(tests, LinkTest::isAlive).keySet()),
        ImmutableSet.copyOf(Maps.filterValues(tests, LinkTest::isDead).keySet()),
        behind(silences));
  }

  private Set<Dpid> behind(Silences silences) {
    Stream.concat(holds.values().stream(), tests.values().stream().flatMap(LinkTest::awaited))
        .filter(echo -> isPast(echo.made(), OVERDUE))
        .forEach(echo -> lastOverdue.put(echo.port().dpid(), loop.now()));
    boolean idle = tests.isEmpty() && silences.heldPorts().isEmpty();
    lastOverdue.values().removeIf(time -> idle || isPast(time, MEMORY));
    return ImmutableSet.copyOf(lastOverdue.keySet());
  }

  private void receive(PacketIn packet) {
    LoopProbe probe = codec.decode(packet.frame()).orElse(null);
    LinkTest test = probe == null ? null : tests.get(LldpAdjacency.of(probe.from(), packet.port()));
    if (probe != null && test != null) {
      test.hear(probe.sent());
    }
  }

  /** Keeps an echo under way at each switch that has a held port. */
  private void followHolds(Silences silences) {
    Set<SwitchPort> held = silences.heldPorts();
    holds.values().removeIf(echo -> !held.contains(echo.port()));
    held.forEach(port -> holds.computeIfAbsent(port.dpid(), dpid -> echoes.request(port)));
    for (Echoes.Request echo : List.copyOf(holds.values())) {
      if (echo.poll()) {
        silences.caughtUp(echo.port().dpid(), echo.made());
        holds.remove(echo.port().dpid());
      }
    }
  }

  private boolean isPast(Duration start, Duration length) {
    return loop.now().compareTo(start.plus(length)) >= 0;
  }

  private final class LinkTest {
    private final LldpAdjacency ends;

    /** A probe that was sent before this time proves nothing new, and may be a replay. */
    private Duration since = loop.now();

    private @Nullable Duration proved;
    private Echoes.@Nullable Request echo;
    private int losses;

    LinkTest(LldpAdjacency ends) {
      this.ends = ends;
    }

    void hear(Duration sent) {
      if (sent.compareTo(since) >= 0) {
        since = loop.now();
        proved = loop.now();
        echo = null;
        losses = 0;
      }
    }

    void advance() {
      if (echo != null && echo.poll()) {
        if (echo.port().equals(ends.from())) {
          echo = echoes.request(ends.to());
        } else {
          echo = null;
          losses++;
        }
      }
      if (echo == null && !isDead() && (proved == null || isPast(proved, PROOF_LIFE))) {
        echo = echoes.request(ends.from(), this::probe);
      }
    }

    boolean isAlive() {
      return proved != null && !isPast(proved, PROOF_LIFE.plus(RENEWAL));
    }

    boolean isDead() {
      return losses >= LOSSES;
    }

    Stream<Echoes.Request> awaited() {
      return Stream.ofNullable(echo);
    }

    private void probe() {
      loop.dataplane().emit(ends.from(), codec.encode(LoopProbe.of(ends.from(), loop.now())));
    }
  }
}
