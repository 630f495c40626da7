package org.sidestep.engine.control;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Hands the results of asynchronous calls to the control thread. */
public final class Calls {
  /** How long a switch may take to answer. */
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final Scheduler scheduler;
  private final Map<Object, Pending> pending = new LinkedHashMap<>();
  private Duration now = Duration.ZERO;

  public Calls(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /**
   * Makes a call to a switch. Exactly one of the two callbacks runs, later, on the control thread.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The callbacks receive every result.
  public <T> void call(
      Supplier<CompletableFuture<T>> call, Consumer<T> onResult, Consumer<String> onFailure) {
    Object key = new Object();
    pending.put(key, new Pending(now.plus(TIMEOUT), onFailure));
    CompletableFuture.completedFuture(call)
        .thenCompose(Supplier::get)
        .whenComplete(
            (result, failure) ->
                scheduler.execute(
                    () -> {
                      if (pending.remove(key) == null) {
                        return;
                      }
                      if (failure == null) {
                        onResult.accept(result);
                      } else {
                        onFailure.accept(Failures.describe(failure));
                      }
                    }));
  }

  /** Gives up on the calls that have had their time. */
  public void tick(Duration time) {
    now = time;
    for (Object key : List.copyOf(pending.keySet())) {
      Pending call = requireNonNull(pending.get(key));
      if (now.compareTo(call.deadline) < 0) {
        return;
      }
      pending.remove(key);
      call.onFailure.accept("no answer in " + TIMEOUT.toSeconds() + " s");
    }
  }

  private static final class Pending {
    private final Duration deadline;
    private final Consumer<String> onFailure;

    Pending(Duration deadline, Consumer<String> onFailure) {
      this.deadline = deadline;
      this.onFailure = onFailure;
    }
  }
}
