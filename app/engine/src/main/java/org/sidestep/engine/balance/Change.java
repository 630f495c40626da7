package org.sidestep.engine.balance;

import java.util.Arrays;

/**
 * What a move does to the loads: something in every state, and something more in a few failure
 * states. Each pair of failure and arc is listed once.
 */
final class Change {
  /** In every state. */
  final SparseSums everywhere;

  /** Collects the part of one failure until {@link #close} lists it. */
  final SparseSums pending;

  int size;
  int[] failures = new int[64];
  int[] arcs = new int[64];
  double[] amounts = new double[64];

  /** Counts the steps taken, which is how effort is measured. */
  long work;

  Change(int arcCount) {
    everywhere = new SparseSums(arcCount);
    pending = new SparseSums(arcCount);
  }

  void close(int failure) {
    if (size + pending.size() > arcs.length) {
      int length = 2 * (size + pending.size());
      failures = Arrays.copyOf(failures, length);
      arcs = Arrays.copyOf(arcs, length);
      amounts = Arrays.copyOf(amounts, length);
    }
    for (int i = 0; i < pending.size(); i++) {
      int arc = pending.key(i);
      if (pending.sum(arc) != 0) {
        failures[size] = failure;
        arcs[size] = arc;
        amounts[size++] = pending.sum(arc);
      }
    }
    work += pending.size();
    pending.clear();
  }

  /** The work since the last call. */
  long takeWork() {
    long taken = work;
    work = 0;
    return taken;
  }

  void clear() {
    everywhere.clear();
    size = 0;
  }
}
