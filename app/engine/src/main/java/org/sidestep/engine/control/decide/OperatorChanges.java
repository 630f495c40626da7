package org.sidestep.engine.control.decide;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.engine.store.UncertainWriteException;

/**
 * The one path of an operator's change to LSPs, plans or drains. The store's thread stores it, it
 * takes effect, and the answer comes once the switches have it or have had ten seconds.
 */
final class OperatorChanges {
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** Work for the store's thread, which hands what it has changed to the control thread. */
  interface StoreTask {
    void run() throws IOException;
  }

  /** The answer to a stored change, which is asked for after each round until it is there. */
  interface Outcome<T> {
    /** Must not be empty if the change is {@code overdue}. */
    Optional<T> poll(boolean overdue);
  }

  private final LoopContext loop;

  /** Each answers its change if it can, and says whether it has. */
  private final List<BooleanSupplier> waiting = new ArrayList<>();

  OperatorChanges(LoopContext loop) {
    this.loop = loop;
  }

  /**
   * Runs a change on the store's thread, and answers with its outcome or failure. For any thread.
   */
  <T> void submit(Supplier<Outcome<T>> change, CompletableFuture<T> answer) {
    loop.scheduler()
        .keep(
            () -> {
              try {
                Outcome<T> outcome = change.get();
                loop.scheduler().execute(() -> await(outcome, answer));
              } catch (RuntimeException e) {
                // By then the snapshot shows any problem that the failure has left.
                loop.scheduler().execute(() -> answer.completeExceptionally(e));
              }
            });
  }

  /**
   * The same for a change whose answer is whether it was {@code installed} in time.
   *
   * @param reload reads the store again, if that cannot say whether it has taken the write
   */
  CompletableFuture<Boolean> submit(StoreTask write, StoreTask reload, BooleanSupplier installed) {
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    submit(
        () -> {
          try {
            write.run();
          } catch (IOException e) {
            if (e instanceof UncertainWriteException) {
              loop.scheduler().schedule(RETRY, () -> keepTrying(reload));
            }
            throw UnavailableException.notStored(e);
          }
          return overdue -> Optional.of(installed.getAsBoolean()).filter(done -> done || overdue);
        },
        answer);
    return answer;
  }

  /** Runs a task on the store's thread, and again each second for as long as it fails. */
  void keepTrying(StoreTask task) {
    loop.scheduler()
        .keep(
            () -> {
              try {
                task.run();
              } catch (IOException e) {
                loop.scheduler().schedule(RETRY, () -> keepTrying(task));
              }
            });
  }

  /** Answers the changes that need wait no longer. The snapshot must already show what they did. */
  void answer() {
    for (BooleanSupplier change : List.copyOf(waiting)) {
      if (change.getAsBoolean()) {
        waiting.remove(change);
      }
    }
  }

  private <T> void await(Outcome<T> outcome, CompletableFuture<T> answer) {
    Duration deadline = loop.now().plus(PATIENCE);
    waiting.add(
        () -> {
          outcome.poll(loop.now().compareTo(deadline) >= 0).ifPresent(answer::complete);
          return answer.isDone();
        });
    loop.proceed();
  }
}
