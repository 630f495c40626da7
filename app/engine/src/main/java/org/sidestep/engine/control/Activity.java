package org.sidestep.engine.control;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/** How quickly the control loop has worked, and what went wrong. Any thread may read it. */
public final class Activity {
  /** What the loop reacts to. */
  public enum Cause {
    TOPOLOGY,
    CONGESTION,
    LSP
  }

  /** What can go wrong with a switch's rules. */
  public enum RuleError {
    READ,
    WRITE,
    DRIFT
  }

  private final Clock clock;
  private final Multiset<RuleError> errors = EnumMultiset.create(RuleError.class);
  private final Map<Cause, Object> wanted = new EnumMap<>(Cause.class);
  private final Map<Cause, Instant> noticed = new EnumMap<>(Cause.class);
  private final Map<Cause, Instant> underWay = new EnumMap<>(Cause.class);
  private final Map<Cause, Histogram> reactions = new EnumMap<>(Cause.class);
  private Histogram convergence = Histogram.empty();
  private Optional<Instant> unsettledSince = Optional.empty();

  /** Nothing is timed before the first convergence, which mostly waits for switches to connect. */
  private boolean timing;

  public Activity(Clock clock) {
    this.clock = clock;
  }

  /** The times from noticing a change until the switches confirmed the rules that answer it. */
  public synchronized Histogram reactions(Cause cause) {
    return reactions.getOrDefault(cause, Histogram.empty());
  }

  /** The lengths of the spells in which the state was not converged. */
  public synchronized Histogram convergence() {
    return convergence;
  }

  public synchronized int errors(RuleError kind) {
    return errors.count(kind);
  }

  public synchronized void count(RuleError kind) {
    errors.add(kind);
  }

  /** Takes what is now wanted for a cause, and starts timing if that is news. */
  public synchronized void want(Cause cause, Object value) {
    if (!value.equals(wanted.put(cause, value)) && timing) {
      noticed.putIfAbsent(cause, clock.instant());
    }
  }

  /** An update has started, which answers all that was noticed until now. */
  public synchronized void updateStarted() {
    noticed.forEach(underWay::putIfAbsent);
    noticed.clear();
  }

  public synchronized void updateCompleted() {
    underWay.forEach((cause, start) -> reactions.put(cause, reactions(cause).with(since(start))));
    underWay.clear();
  }

  /**
   * Takes the state after a round. {@code idle} says that no update is due or running, so what was
   * noticed has undone itself.
   */
  public synchronized void observe(boolean converged, boolean idle) {
    if (idle) {
      noticed.clear();
    }
    if (converged) {
      unsettledSince.ifPresent(start -> convergence = convergence.with(since(start)));
      unsettledSince = Optional.empty();
      timing = true;
    } else if (timing && unsettledSince.isEmpty()) {
      unsettledSince = Optional.of(clock.instant());
    }
  }

  /** The clock may have been set back. */
  private Duration since(Instant start) {
    Duration time = Duration.between(start, clock.instant());
    return time.isNegative() ? Duration.ZERO : time;
  }
}
