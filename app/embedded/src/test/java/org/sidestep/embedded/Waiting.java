package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Waits for other threads, with a limit that only a hang reaches. */
final class Waiting {
  static final int LIMIT_SECONDS = 30;

  private Waiting() {}

  static <T> T await(CompletableFuture<T> future) throws Exception {
    return future.get(LIMIT_SECONDS, TimeUnit.SECONDS);
  }

  static void until(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(LIMIT_SECONDS);
    while (!condition.call()) {
      assertThat(deadline - System.nanoTime()).as("time left for the condition").isPositive();
      Thread.sleep(2);
    }
  }
}
