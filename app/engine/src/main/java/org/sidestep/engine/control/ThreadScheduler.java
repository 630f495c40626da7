package org.sidestep.engine.control;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One thread each for control, for planning and for the store, and a pool for searches. */
final class ThreadScheduler implements Scheduler {
  private static final Logger LOG = LoggerFactory.getLogger(ThreadScheduler.class);

  private final ScheduledExecutorService control = thread("sidestep-control");
  private final ScheduledExecutorService planner = thread("sidestep-planner");

  private final ScheduledExecutorService manager = thread("sidestep-store");

  /** A search spreads over the pool that it starts in, and so leaves one core to the rest. */
  private final ForkJoinPool searchers =
      new ForkJoinPool(
          Math.max(1, Runtime.getRuntime().availableProcessors() - 1),
          ThreadScheduler::searcher,
          null,
          false);

  private static ForkJoinWorkerThread searcher(ForkJoinPool pool) {
    ForkJoinWorkerThread thread = ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(pool);
    thread.setName("sidestep-search-" + thread.getPoolIndex());
    return thread;
  }

  private static ScheduledExecutorService thread(String name) {
    return new ScheduledThreadPoolExecutor(
        1,
        new ThreadFactoryBuilder().setNameFormat(name).setDaemon(true).build(),
        new ThreadPoolExecutor.DiscardPolicy());
  }

  @Override
  public void execute(Runnable task) {
    control.execute(logged(task));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failure.
  public void schedule(Duration delay, Runnable task) {
    control.schedule(logged(task), delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  @Override
  public void compute(Runnable task) {
    planner.execute(logged(task));
  }

  @Override
  public void keep(Runnable task) {
    manager.execute(logged(task));
  }

  @Override
  public void search(Runnable task) {
    searchers.execute(logged(task));
  }

  @Override
  public Clock clock() {
    return Clock.systemUTC();
  }

  @Override
  public void close() {
    control.shutdownNow();
    planner.shutdownNow();
    manager.shutdownNow();
    searchers.shutdownNow();
    try {
      if (!control.awaitTermination(10, TimeUnit.SECONDS)
          || !planner.awaitTermination(10, TimeUnit.SECONDS)
          || !manager.awaitTermination(10, TimeUnit.SECONDS)
          || !searchers.awaitTermination(10, TimeUnit.SECONDS)) {
        LOG.warn("A Sidestep thread is still busy after 10 s");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static Runnable logged(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        LOG.error("A control task failed", e);
      }
    };
  }
}
