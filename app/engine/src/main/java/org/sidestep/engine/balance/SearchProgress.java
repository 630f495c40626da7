package org.sidestep.engine.balance;

import com.google.common.base.Stopwatch;
import java.time.Duration;
import java.util.Optional;
import org.sidestep.engine.model.Durations;

/** Keeps a search's time and progress, for all of its threads. */
public final class SearchProgress {
  /** The shares of the time limit between which an unfinished run is made to cool. */
  private static final double HURRY_FROM = 0.7;

  private static final double HURRY_UNTIL = 0.95;

  private final Stopwatch stopwatch = Stopwatch.createStarted();
  private final double limit;
  private final Monitor monitor;
  private volatile boolean cutShort;
  private volatile boolean hurried;
  private double done;

  public SearchProgress(Optional<Duration> limit, Monitor monitor) {
    this.limit = limit.map(Durations::seconds).orElse(Double.POSITIVE_INFINITY);
    this.monitor = monitor;
  }

  /** Infinite without a limit. */
  public double secondsLeft() {
    return limit - Durations.seconds(stopwatch.elapsed());
  }

  /** Ask only while there is work left: the answer yes counts as having been cut short. */
  public boolean mustStop() {
    if (!cutShort && (secondsLeft() <= 0 || monitor.cancelled())) {
      cutShort = true;
    }
    return cutShort;
  }

  /**
   * How far a run should have cooled, given the share of its work that is done. That is the same,
   * unless time is running out: tables that are stopped while hot are poor.
   */
  double cooling(double worked) {
    double late =
        (Durations.seconds(stopwatch.elapsed()) / limit - HURRY_FROM) / (HURRY_UNTIL - HURRY_FROM);
    if (late > worked && worked < 1) {
      hurried = true;
    }
    return Math.max(late, worked);
  }

  /** Whether no work was left out. */
  public boolean isComplete() {
    return !cutShort && !hurried;
  }

  /** Counts a further share of the whole as done. */
  public synchronized void advance(double share) {
    done = Math.min(1, done + share);
    monitor.progress(done);
  }
}
