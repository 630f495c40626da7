package org.sidestep.engine.lsp;

import static com.google.common.base.Preconditions.checkState;

import java.util.BitSet;

/**
 * A range of labels or ids. They are handed out in turn, so one that was given back is not used
 * again while a switch may still hold its rules.
 */
final class IdPool {
  private final int first;
  private final int count;
  private final BitSet taken = new BitSet();
  private int cursor;

  /** Until the first is handed out, the numbers that are marked come from the store. */
  private boolean started;

  IdPool(int first, int end) {
    this.first = first;
    this.count = end - first;
  }

  /** A free number. It stays free until it is marked. */
  int next() {
    int free = taken.nextClearBit(cursor);
    free = free < count ? free : taken.nextClearBit(0);
    checkState(free < count, "all %s labels are in use", count);
    started = true;
    cursor = free + 1;
    return first + free;
  }

  void mark(int number, boolean used) {
    taken.set(number - first, used);
    if (!started) {
      cursor = Math.max(cursor, number - first + 1);
    }
  }

  int used() {
    return taken.cardinality();
  }
}
