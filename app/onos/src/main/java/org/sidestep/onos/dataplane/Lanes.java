package org.sidestep.onos.dataplane;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.sidestep.engine.model.Dpid;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs blocking calls: one at a time for each switch, and all switches at once. */
final class Lanes implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lanes.class);
  private static final int PATIENCE_SECONDS = 10;

  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setNameFormat("sidestep-switch-%d").setDaemon(true).build());
  private final Map<Dpid, CompletableFuture<?>> last = new HashMap<>();

  synchronized <T> CompletableFuture<T> submit(Dpid dpid, Supplier<T> call) {
    last.values().removeIf(CompletableFuture::isDone);
    CompletableFuture<T> result =
        last.getOrDefault(dpid, CompletableFuture.completedFuture(null))
            .handleAsync((earlier, failure) -> call.get(), threads);
    last.put(dpid, result);
    return result.copy();
  }

  /** For a call that must not wait in a lane. */
  Executor threads() {
    return threads;
  }

  /** Lets the calls that have been submitted end, so that none leaves a change half recorded. */
  void finish() {
    CompletableFuture<?>[] running;
    synchronized (this) {
      running = last.values().toArray(CompletableFuture<?>[]::new);
    }
    CompletableFuture.allOf(running)
        .exceptionally(failed -> null)
        .completeOnTimeout(null, PATIENCE_SECONDS, TimeUnit.SECONDS)
        .join();
  }

  @Override
  public void close() {
    threads.shutdownNow();
    try {
      if (!threads.awaitTermination(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        LOG.warn("A call to a switch is still running after {} s", PATIENCE_SECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
