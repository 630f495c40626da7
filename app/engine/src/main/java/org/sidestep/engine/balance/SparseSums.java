package org.sidestep.engine.balance;

/** Sums by arc or by node that can be listed and cleared in the time that it took to add them. */
final class SparseSums {
  private final double[] sums;
  private final boolean[] listed;
  private final int[] keys;
  private int size;

  SparseSums(int keyCount) {
    sums = new double[keyCount];
    listed = new boolean[keyCount];
    keys = new int[keyCount];
  }

  /** Lists the key even if the amount is 0. */
  void add(int key, double amount) {
    if (!listed[key]) {
      listed[key] = true;
      keys[size++] = key;
    }
    sums[key] += amount;
  }

  double sum(int key) {
    return sums[key];
  }

  int size() {
    return size;
  }

  /** In the order in which they were first added. */
  int key(int index) {
    return keys[index];
  }

  void clear() {
    while (size > 0) {
      int key = keys[--size];
      sums[key] = 0;
      listed[key] = false;
    }
  }
}
