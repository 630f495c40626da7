package org.sidestep.onos.dataplane;

import java.time.Duration;

/** Tells whether an update of any of this node's switches is under way. Safe for any thread. */
final class QuietTimer {
  /** An update is taken to have ended once nothing has happened for this long. */
  private static final Duration QUIET = Duration.ofSeconds(2);

  private Duration quietFor = QUIET;

  /** A switch is being changed, or has reported something that will lead to changes. */
  synchronized void disturb() {
    quietFor = Duration.ZERO;
  }

  synchronized void tick(Duration elapsed) {
    quietFor = quietFor.plus(elapsed);
  }

  synchronized boolean isQuiet() {
    return quietFor.compareTo(QUIET) >= 0;
  }
}
