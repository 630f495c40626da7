package org.sidestep.engine.model;

import java.util.Arrays;

/**
 * A binary heap of the items {@code 0..capacity-1}, by key and then by item. Keys are distances:
 * one below zero counts as zero.
 */
public final class MinHeap {
  private final int[] items;

  /** The bits of the keys, which rank as the keys do and can be compared without a branch. */
  private final long[] keys;

  private final int[] slotOf;
  private int size;

  public MinHeap(int capacity) {
    items = new int[capacity];
    keys = new long[capacity];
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
    rise(
        item,
        Double.doubleToRawLongBits(Math.max(key, 0)),
        slotOf[item] < 0 ? size++ : slotOf[item]);
  }

  /**
   * Removes and returns the least item. The gap sinks to a leaf, and the last item rises from
   * there, which spares the processor a branch at each level that it could not predict.
   */
  public int poll() {
    int least = items[0];
    int gap = 0;
    size--;
    for (int child = 1; child < size; child = 2 * gap + 1) {
      // The last item is still in its slot, so that every child has a sibling.
      child += precedes(items[child + 1], keys[child + 1], child);
      if (child == size) {
        break;
      }
      place(items[child], keys[child], gap);
      gap = child;
    }
    rise(items[size], keys[size], gap);
    slotOf[least] = -1;
    return least;
  }

  private void rise(int item, long key, int from) {
    int slot = from;
    while (slot > 0) {
      int parent = (slot - 1) / 2;
      if (precedes(item, key, parent) == 0) {
        break;
      }
      place(items[parent], keys[parent], slot);
      slot = parent;
    }
    place(item, key, slot);
  }

  /** One if the item comes before the one in a slot, and otherwise zero. */
  private int precedes(int item, long key, int slot) {
    return (int) ((key - keys[slot] - ((item - items[slot]) >>> 31)) >>> 63);
  }

  private void place(int item, long key, int slot) {
    items[slot] = item;
    keys[slot] = key;
    slotOf[item] = slot;
  }
}
