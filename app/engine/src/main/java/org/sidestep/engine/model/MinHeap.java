package org.sidestep.engine.model;

import java.util.Arrays;

/** A binary heap of the items {@code 0..capacity-1}, by key and then by item. */
public final class MinHeap {
  private final int[] items;
  private final double[] keys;
  private final int[] slotOf;
  private int size;

  public MinHeap(int capacity) {
    items = new int[capacity];
    keys = new double[capacity];
    slotOf = new int[capacity];
    Arrays.fill(slotOf, -1);
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public void clear() {
    while (size > 0) {
      slotOf[items[--size]] = -1;
    }
  }

  /** Adds an item, or lowers the key of one that is there. */
  public void offer(int item, double key) {
    int slot = slotOf[item] < 0 ? size++ : slotOf[item];
    while (slot > 0) {
      int parent = (slot - 1) / 2;
      if (!precedes(item, key, parent)) {
        break;
      }
      place(items[parent], keys[parent], slot);
      slot = parent;
    }
    place(item, key, slot);
  }

  /** Removes and returns the least item. */
  public int poll() {
    int least = items[0];
    int item = items[--size];
    double key = keys[size];
    int slot = 0;
    for (int child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && precedes(items[child + 1], keys[child + 1], child)) {
        child++;
      }
      if (precedes(item, key, child)) {
        break;
      }
      place(items[child], keys[child], slot);
      slot = child;
    }
    place(item, key, slot);
    slotOf[least] = -1;
    return least;
  }

  private boolean precedes(int item, double key, int slot) {
    return key < keys[slot] || (key == keys[slot] && item < items[slot]);
  }

  private void place(int item, double key, int slot) {
    items[slot] = item;
    keys[slot] = key;
    slotOf[item] = slot;
  }
}
