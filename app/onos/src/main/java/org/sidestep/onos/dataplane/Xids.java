package org.sidestep.onos.dataplane;

import java.util.concurrent.atomic.AtomicLong;

/** Transaction ids for our requests, far from ONOS's own, which count up from zero. */
final class Xids {
  private static final long FIRST = 0x6000_0000L;
  private static final long RANGE = 1 << 28;

  /** One for all switches, because ONOS pairs replies by adjacent xids, wherever they come from. */
  private static final AtomicLong COUNT = new AtomicLong();

  private Xids() {}

  /** The first of two ids in a row, which touch no other pair. */
  static long nextPair() {
    return FIRST + 4 * COUNT.getAndIncrement() % RANGE;
  }
}
