package org.sidestep.engine.control;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sidestep.engine.lsp.Span;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/**
 * Finds the links that would drop a full-size packet once it has labels. OpenFlow reports no MTU,
 * so a probe of that size is sent; if it is lost but a small one is not, the link is narrow.
 */
final class Mtus {
  private static final int SMALL_PROBE = 100;
  private static final Duration RECHECK = Duration.ofSeconds(30);
  private static final Duration RECHECK_NARROW = Duration.ofSeconds(2);

  private final Dataplane dataplane;
  private final Calls calls;
  private final Runnable onChange;
  private Map<Span, Check> checks = Map.of();
  private Fabric fabric = Fabric.conventional(Network.builder().build());
  private int mtu;
  private Duration now = Duration.ZERO;

  Mtus(Dataplane dataplane, Calls calls, Runnable onChange) {
    this.dataplane = dataplane;
    this.calls = calls;
    this.onChange = onChange;
  }

  /** Starts the probes that are due. */
  void probe(Fabric present, int neededMtu, Duration time) {
    now = time;
    if (neededMtu != mtu || !present.equals(fabric)) {
      Map<Span, Check> known = neededMtu == mtu ? checks : Map.of();
      fabric = present;
      mtu = neededMtu;
      checks =
          Maps.toMap(
              IntStream.range(0, 2 * present.network().linkCount())
                  .mapToObj(arc -> Span.of(present, arc))
                  .iterator(),
              span -> known.getOrDefault(span, new Check(span, neededMtu)));
    }
    checks.values().forEach(Check::startIfDue);
  }

  void forget() {
    checks = Map.of();
    mtu = 0;
  }

  /** Whether each link has been tried once. */
  boolean isSettled() {
    return checks.values().stream().allMatch(check -> check.tried);
  }

  ImmutableSet<SwitchPort> narrow() {
    return checks.values().stream()
        .filter(check -> check.narrow)
        .map(check -> check.span.from())
        .collect(toImmutableSet());
  }

  private final class Check {
    private final Span span;
    private final int bytes;
    private boolean tried;
    private boolean narrow;
    private boolean trusted;
    private boolean running;
    private Duration due = Duration.ZERO;

    Check(Span span, int bytes) {
      this.span = span;
      this.bytes = bytes;
    }

    void startIfDue() {
      if (!running && now.compareTo(due) >= 0) {
        running = true;
        send(
            bytes,
            arrived -> {
              if (arrived) {
                trusted = true;
                end(false, RECHECK);
              } else {
                send(SMALL_PROBE, this::lostLargeProbe);
              }
            });
      }
    }

    /** A full queue can lose a probe too, so a link that has passed must fail twice. */
    private void lostLargeProbe(boolean smallArrived) {
      boolean verdict = smallArrived ? !trusted : narrow;
      trusted &= !smallArrived;
      end(verdict, RECHECK_NARROW);
    }

    private void send(int size, Consumer<Boolean> then) {
      calls.call(
          () -> dataplane.carries(span.from(), span.to(), size), then, why -> end(narrow, RECHECK));
    }

    private void end(boolean verdict, Duration wait) {
      boolean news = !tried || verdict != narrow;
      running = false;
      tried = true;
      narrow = verdict;
      due = now.plus(wait);
      if (news) {
        onChange.run();
      }
    }
  }
}
