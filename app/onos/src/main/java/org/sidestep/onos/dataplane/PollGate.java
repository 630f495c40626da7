package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Keeps writes apart from polls of one switch. ONOS compares each reply with its stores as they are
 * when the reply arrives, so a write in between looks like a fault: ONOS then adds a new group a
 * second time, and deletes a replaced flow before it adds it again.
 */
final class PollGate {
  private static final Duration LONGEST_POLL = Duration.ofSeconds(3);
  private static final Duration LONGEST_WRITE = Duration.ofMillis(500);

  private int repliesDue;
  private boolean writing;

  synchronized void expect(int replies) {
    repliesDue += replies;
  }

  synchronized void replied() {
    repliesDue--;
    notifyAll();
  }

  /** Holds a poll back until the write that is under way has ended. */
  synchronized void awaitWrite() {
    await(() -> !writing, LONGEST_WRITE);
  }

  /**
   * Waits for the polls under way. It forgives a reply that never comes, and one never expected.
   */
  synchronized void awaitReplies() {
    await(() -> repliesDue <= 0, LONGEST_POLL);
    repliesDue = 0;
  }

  void write(Runnable write) {
    synchronized (this) {
      awaitReplies();
      writing = true;
    }
    try {
      write.run();
    } finally {
      synchronized (this) {
        writing = false;
        notifyAll();
      }
    }
  }

  private void await(BooleanSupplier done, Duration longest) {
    long deadline = System.nanoTime() + longest.toNanos();
    try {
      while (!done.getAsBoolean() && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
