package org.sidestep.engine.control.decide;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.model.InvalidInputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One long computation on the search threads. It belongs to the control thread. */
public final class Search implements Monitor {
  private static final Logger LOG = LoggerFactory.getLogger(Search.class);

  private volatile double progress;
  private volatile boolean cancelled;

  /** One of the two callbacks runs on the control thread, unless the search is cancelled. */
  public <T> void start(
      Scheduler scheduler, Supplier<T> work, Consumer<T> onResult, Consumer<String> onFailure) {
    scheduler.search(
        () -> {
          if (!cancelled) {
            Runnable end = attempt(work, onResult, onFailure);
            scheduler.execute(
                () -> {
                  if (!cancelled) {
                    end.run();
                  }
                });
          }
        });
  }

  private static <T> Runnable attempt(
      Supplier<T> work, Consumer<T> onResult, Consumer<String> onFailure) {
    try {
      T result = work.get();
      return () -> onResult.accept(result);
    } catch (InvalidInputException e) {
      return () -> onFailure.accept(Failures.describe(e));
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.error("A search failed", e);
      return () -> onFailure.accept(Failures.describe(e));
    }
  }

  /** For any thread. */
  public void cancel() {
    cancelled = true;
  }

  /** The share of the work that is done. For any thread. */
  public double done() {
    return progress;
  }

  @Override
  public void progress(double fraction) {
    progress = fraction;
  }

  @Override
  public boolean cancelled() {
    return cancelled;
  }
}
