package org.sidestep.embedded;

/** A token bucket on the clock of ticks. It starts full. */
final class Budget {
  private final int burst;
  private final double perTick;
  private double left;
  private long filledAt;

  Budget(int burst, int perSecond) {
    this.burst = burst;
    perTick = perSecond * OpenFlowDataplane.TICK_MILLIS / 1000.0;
    left = burst;
  }

  boolean hasRoom(long tick) {
    left = Math.min(burst, left + (tick - filledAt) * perTick);
    filledAt = tick;
    return left >= 1;
  }

  /** Spends one, if there is room. */
  boolean take(long tick) {
    boolean room = hasRoom(tick);
    left -= room ? 1 : 0;
    return room;
  }
}
