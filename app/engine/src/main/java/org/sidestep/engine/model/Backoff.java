package org.sidestep.engine.model;

import java.time.Duration;

/** Exponential backoff: the pause between attempts doubles until it has reached a bound. */
public final class Backoff {
  private final Duration first;
  private final Duration bound;
  private Duration pause = Duration.ZERO;

  public Backoff(Duration first, Duration bound) {
    this.first = first;
    this.bound = bound;
  }

  /** Returns the pause that follows one more attempt. */
  public Duration next() {
    if (pause.isZero()) {
      pause = first;
    } else if (pause.compareTo(bound) < 0) {
      pause = pause.multipliedBy(2);
    }
    return pause;
  }

  /** The latest pause; zero before the first. */
  public Duration last() {
    return pause;
  }

  public void reset() {
    pause = Duration.ZERO;
  }
}
