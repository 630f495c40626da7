package org.sidestep.onos.dataplane;

import java.time.Duration;

/**
 * Tells when to read ONOS's hosts. ONOS learns a crowd one host after another, and each part that
 * is read costs an update of every switch. Traffic to a host that is not read yet is flooded, so a
 * new host can wait a little; one that has moved cannot. Safe for any thread.
 */
final class HostBursts {
  /** More new hosts than this between two ticks are a burst. */
  private static final int FEW = 2;

  private static final Duration LONGEST = Duration.ofSeconds(2);

  private boolean changed = true;
  private boolean urgent;
  private int added;
  private Duration heldFor = Duration.ZERO;

  synchronized void hostAdded() {
    changed = true;
    added++;
  }

  synchronized void hostChanged() {
    changed = true;
    urgent = true;
  }

  synchronized void tick(Duration elapsed) {
    heldFor = added > FEW && heldFor.compareTo(LONGEST) < 0 ? heldFor.plus(elapsed) : Duration.ZERO;
    added = 0;
  }

  /** Whether to read the hosts now. It says so once for each change. */
  synchronized boolean takeDue() {
    boolean due = changed && (urgent || heldFor.isZero());
    changed &= !due;
    urgent = false;
    return due;
  }
}
