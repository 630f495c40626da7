package org.sidestep.embedded;

/** A token bucket on the clock of ticks. It starts full, and counts in thousandths to be exact. */
final class Budget {
  private static final long ONE = 1000;

  private final long burst;
  private final long perTick;
  private long left;
  private long filledAt;

  Budget(int burst, int perSecond) {
    this.burst = burst * ONE;
    perTick = perSecond * OpenFlowDataplane.TICK_MILLIS;
    left = this.burst;
  }

  boolean hasRoom(long tick) {
    left = Math.min(burst, left + (tick - filledAt) * perTick);
    filledAt = tick;
    return left >= ONE;
  }

  /** Spends one, if there is room. */
  boolean take(long tick) {
    boolean room = hasRoom(tick);
    left -= room ? ONE : 0;
    return room;
  }
}
