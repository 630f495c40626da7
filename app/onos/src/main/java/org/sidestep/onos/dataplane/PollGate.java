package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps writes apart from polls of one switch. ONOS compares each reply with its stores as they are
 * when the reply arrives, so a write in between looks like a fault: ONOS then adds a new group a
 * second time, and deletes a replaced flow before it adds it again. Two comparisons at once trip
 * over each other in the same way.
 */
final class PollGate {
  private static final Logger LOG = LoggerFactory.getLogger(PollGate.class);
  private static final Duration LONGEST_POLL = Duration.ofSeconds(3);
  private static final Duration LONGEST_TURN = Duration.ofMillis(500);

  private int repliesDue;
  private @Nullable Thread holder;

  synchronized void expect(int replies) {
    repliesDue += replies;
  }

  synchronized void replied() {
    repliesDue--;
    notifyAll();
  }

  /** Holds a poll back until the turn that another thread is taking has ended. */
  synchronized void awaitTurn() {
    await(() -> holder == null || holder.equals(Thread.currentThread()), LONGEST_TURN);
  }

  /** Waits for the polls under way. It forgives a reply that never comes, or was never expected. */
  synchronized void awaitReplies() {
    await(() -> repliesDue <= 0, LONGEST_POLL);
    if (repliesDue > 0) {
      LOG.debug("Going on without {} replies to polls", repliesDue);
    }
    repliesDue = 0;
  }

  /** Runs a task once no poll is under way, and holds new ones back meanwhile. */
  void takeTurn(Runnable task) {
    synchronized (this) {
      awaitReplies();
      holder = Thread.currentThread();
    }
    try {
      task.run();
    } finally {
      synchronized (this) {
        holder = null;
        notifyAll();
      }
    }
  }

  /** Counts slices of time, so that a pause of the process uses up only one. */
  private void await(BooleanSupplier done, Duration longest) {
    try {
      for (long left = longest.dividedBy(Waits.SLICE); left > 0 && !done.getAsBoolean(); left--) {
        wait(Waits.SLICE.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
