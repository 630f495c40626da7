package org.sidestep.planner.study;

import com.google.auto.value.AutoValue;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.sidestep.planner.sim.Thresholds;

/** What the user chooses for a study. */
@AutoValue
public abstract class Setup {
  /** Hears of each finished trial, from any thread but from one at a time. */
  public interface Progress {
    void update(int done, int total);
  }

  /** Whether to run a small version that takes seconds. */
  public abstract boolean quick();

  public abstract long seed();

  abstract Thresholds thresholds();

  /**
   * The directory of public data, which holds {@code rocketfuel}, {@code repetita} and {@code zoo}.
   */
  public abstract Path data();

  public abstract Progress progress();

  public static Setup of(
      boolean quick, long seed, Thresholds thresholds, Path data, Progress progress) {
    return new AutoValue_Setup(quick, seed, thresholds, data, progress);
  }

  /** Runs independent trials on all cores. */
  final void runAll(List<Runnable> trials) {
    AtomicInteger done = new AtomicInteger();
    progress().update(0, trials.size());
    trials.parallelStream()
        .forEach(
            trial -> {
              trial.run();
              synchronized (done) {
                progress().update(done.incrementAndGet(), trials.size());
              }
            });
  }
}
