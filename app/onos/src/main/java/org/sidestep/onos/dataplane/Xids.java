package org.sidestep.onos.dataplane;

import java.util.concurrent.atomic.AtomicLong;

/** Transaction ids for our requests, far from ONOS's own, which count up from zero. */
final class Xids {
  private static final long FIRST = 0x6000_0000L;
  private static final long RANGE = 1 << 28;

  /** One for all switches, because ONOS pairs replies by adjacent xids, wherever they come from. */
  private static final AtomicLong COUNT = new AtomicLong();

  /** ONOS keeps the last reply under each of these for ever, so they are few. */
  private static final int LONE = 8;

  private Xids() {}

  /** An id whose neighbours are never used. */
  static long nextLone() {
    return FIRST + RANGE + 4 * (COUNT.getAndIncrement() % LONE) + 2;
  }

  static boolean isLone(long xid) {
    return xid >= FIRST + RANGE && xid < FIRST + RANGE + 4 * LONE;
  }

  /** The first of two ids in a row, which touch no other pair. */
  static long nextPair() {
    return FIRST + 4 * COUNT.getAndIncrement() % RANGE;
  }
}
