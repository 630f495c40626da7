package org.sidestep.engine.balance;

/** Sums per arc that can be listed and cleared in the time that it took to add them. */
final class Tally {
  private final double[] sums;
  private final boolean[] listed;
  private final int[] arcs;
  private int size;

  Tally(int arcCount) {
    sums = new double[arcCount];
    listed = new boolean[arcCount];
    arcs = new int[arcCount];
  }

  void add(int arc, double amount) {
    if (!listed[arc]) {
      listed[arc] = true;
      arcs[size++] = arc;
    }
    sums[arc] += amount;
  }

  double sum(int arc) {
    return sums[arc];
  }

  int size() {
    return size;
  }

  int arc(int index) {
    return arcs[index];
  }

  void clear() {
    while (size > 0) {
      int arc = arcs[--size];
      sums[arc] = 0;
      listed[arc] = false;
    }
  }
}
