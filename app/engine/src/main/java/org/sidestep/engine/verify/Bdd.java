package org.sidestep.engine.verify;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Sets of bit strings, as reduced ordered binary decision diagrams (Bryant, 1986). A set is the
 * number of its root, so equal sets have equal numbers. An operation takes time in proportion to
 * the product of its operands' sizes at worst. For one thread.
 */
final class Bdd {
  static final int NONE = 0;
  static final int ALL = 1;

  /** About 70 MB. */
  private static final int MAX_NODES = 1 << 21;

  private static final int FIRST_CAPACITY = 1 << 9;
  private static final int AND = 1;
  private static final int OR = 2;
  private static final int MINUS = 3;

  /** For each node: the bit that it tests, and where a zero and a one lead. */
  private int[] nodes = new int[3 * FIRST_CAPACITY];

  /** The nodes, hashed by their content. */
  private int[] unique = new int[2 * FIRST_CAPACITY];

  /** Recent results: the operation with one operand, the other operand, and the result. */
  private int[] results = new int[3 * FIRST_CAPACITY];

  private int count = 2;
  private boolean overflowed;

  Bdd() {
    nodes[3 * NONE] = Integer.MAX_VALUE;
    nodes[3 * ALL] = Integer.MAX_VALUE;
  }

  /** Whether it has run out of nodes. No result from then on means anything. */
  boolean overflowed() {
    return overflowed;
  }

  /** The strings that have these values in the bits that are {@code fixed}. */
  int cube(BitSet fixed, BitSet values) {
    int set = ALL;
    for (int bit = fixed.length() - 1; bit >= 0; bit = fixed.previousSetBit(bit - 1)) {
      set = values.get(bit) ? node(bit, NONE, set) : node(bit, set, NONE);
    }
    return set;
  }

  int and(int one, int other) {
    if (one == other || one == NONE || other == ALL) {
      return one;
    }
    return one == ALL || other == NONE ? other : combine(AND, one, other);
  }

  int or(int one, int other) {
    if (one == other || one == ALL || other == NONE) {
      return one;
    }
    return one == NONE || other == ALL ? other : combine(OR, one, other);
  }

  int minus(int one, int other) {
    if (one == other || one == NONE || other == ALL) {
      return NONE;
    }
    return other == NONE ? one : combine(MINUS, one, other);
  }

  /** The member of a set that keeps to {@code preferred} for as long as it can, bit by bit. */
  BitSet member(int set, BitSet preferred) {
    BitSet member = (BitSet) preferred.clone();
    for (int at = set; at > ALL; ) {
      int bit = nodes[3 * at];
      if (branch(at, bit, member.get(bit)) == NONE) {
        member.flip(bit);
      }
      at = branch(at, bit, member.get(bit));
    }
    return member;
  }

  private int combine(int operation, int one, int other) {
    if (overflowed) {
      return NONE;
    }
    int key = one << 2 | operation;
    int slot = 3 * (hash(key, other, 0) & (results.length / 3 - 1));
    if (results[slot] == key && results[slot + 1] == other) {
      return results[slot + 2];
    }
    int bit = Math.min(nodes[3 * one], nodes[3 * other]);
    int low = apply(operation, branch(one, bit, false), branch(other, bit, false));
    int high = apply(operation, branch(one, bit, true), branch(other, bit, true));
    int result = node(bit, low, high);
    results[slot] = key;
    results[slot + 1] = other;
    results[slot + 2] = result;
    return result;
  }

  private int apply(int operation, int one, int other) {
    if (operation == MINUS) {
      return minus(one, other);
    }
    return operation == AND ? and(one, other) : or(one, other);
  }

  private int branch(int set, int bit, boolean value) {
    return nodes[3 * set] == bit ? nodes[3 * set + (value ? 2 : 1)] : set;
  }

  private int node(int bit, int low, int high) {
    if (low == high) {
      return low;
    }
    int slot = slot(bit, low, high);
    if (unique[slot] != NONE) {
      return unique[slot];
    } else if (count == MAX_NODES) {
      overflowed = true;
      return NONE;
    } else if (3 * count == nodes.length) {
      grow();
      slot = slot(bit, low, high);
    }
    nodes[3 * count] = bit;
    nodes[3 * count + 1] = low;
    nodes[3 * count + 2] = high;
    unique[slot] = count;
    return count++;
  }

  /** The slot that holds such a node, or else the empty one that would. */
  private int slot(int bit, int low, int high) {
    int slot = hash(bit, low, high) & (unique.length - 1);
    for (int at = unique[slot]; at != NONE; at = unique[slot]) {
      if (nodes[3 * at] == bit && nodes[3 * at + 1] == low && nodes[3 * at + 2] == high) {
        break;
      }
      slot = (slot + 1) & (unique.length - 1);
    }
    return slot;
  }

  private void grow() {
    nodes = Arrays.copyOf(nodes, 2 * nodes.length);
    results = new int[nodes.length];
    unique = new int[2 * unique.length];
    for (int at = ALL + 1; at < count; at++) {
      unique[slot(nodes[3 * at], nodes[3 * at + 1], nodes[3 * at + 2])] = at;
    }
  }

  private static int hash(int first, int second, int third) {
    long mix = 0x9e37_79b9_7f4a_7c15L;
    return (int) ((((first * mix + second) * mix + third) * mix) >>> Integer.SIZE);
  }
}
