package org.sidestep.embedded;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/**
 * The threads that answer HTTP requests, since an answer may wait for the switches or take long to
 * compute. Their backlog is bounded in number and in bytes.
 */
final class Workers implements AutoCloseable {
  static final int MAX_REQUESTS = 512;
  static final int MAX_BYTES = 64 << 20;

  private static final int THREADS = 8;

  private final Semaphore room = new Semaphore(MAX_BYTES);
  private final ExecutorService threads =
      Executors.newFixedThreadPool(THREADS, new DefaultThreadFactory("sidestep-api", true));

  /** Returns false, and does not run the task, if there is no room for a request of this size. */
  boolean offer(int bytes, Runnable task) {
    int share = Math.max(bytes, MAX_BYTES / MAX_REQUESTS);
    if (!room.tryAcquire(share)) {
      return false;
    }
    threads.execute(
        () -> {
          try {
            task.run();
          } finally {
            room.release(share);
          }
        });
    return true;
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
