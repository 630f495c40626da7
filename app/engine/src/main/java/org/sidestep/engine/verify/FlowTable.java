package org.sidestep.engine.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Match;

/** One flow table, searched with one hash look-up for each combination of fields and masks. */
final class FlowTable {
  /** By their highest rank, so that a search can stop early. */
  private final Shape[] shapes;

  private final List<Flow> all;
  private final Map<Set<Field>, SelectiveFlows> selective = new ConcurrentHashMap<>(2);

  FlowTable(List<Flow> flows) {
    all = flows;
    List<List<Flow>> alike = new ArrayList<>();
    for (Flow flow : flows) {
      int i = 0;
      while (i < alike.size() && !sameShape(alike.get(i).get(0), flow)) {
        i++;
      }
      if (i == alike.size()) {
        alike.add(new ArrayList<>());
      }
      alike.get(i).add(flow);
    }
    shapes =
        alike.stream()
            .map(Shape::new)
            .sorted(Comparator.comparingLong(shape -> -shape.highest))
            .toArray(Shape[]::new);
  }

  private static boolean sameShape(Flow one, Flow other) {
    return one.key().match().hasShapeOf(other.key().match());
  }

  /**
   * Orders flows by priority. OpenFlow leaves open which of two overlapping flows of one priority
   * wins, so the likelier fault is taken: a drop, or else the flow that matches more fields.
   */
  static long rank(Flow flow) {
    Match match = flow.key().match();
    boolean drops = flow.actions().isEmpty() && flow.nextTable().isEmpty();
    return (long) flow.key().priority() << 40
        | (drops ? 1L << 39 : 0)
        | (long) match.size() << Integer.SIZE
        | Integer.toUnsignedLong(match.hashCode());
  }

  /** The flows that match on any of these fields. */
  SelectiveFlows selective(Set<Field> open) {
    SelectiveFlows known = selective.get(open);
    return known != null
        ? known
        : selective.computeIfAbsent(open, key -> new SelectiveFlows(all, open));
  }

  /** The flow of the highest rank that matches, or null on a table miss. */
  @Nullable Flow lookUp(ToLongFunction<Field> packet) {
    Flow best = null;
    long rank = Long.MIN_VALUE;
    for (int i = 0; i < shapes.length && shapes[i].highest > rank; i++) {
      Shape shape = shapes[i];
      int slot = shape.slot(shape.key(packet));
      if (shape.flows[slot] != null && shape.rankAt(slot) > rank) {
        best = shape.flows[slot];
        rank = shape.rankAt(slot);
      }
    }
    return best;
  }

  /** An address may have any bits. The ethertype beside it says whether the packet has one. */
  private static boolean isAbsent(Field field, long value) {
    return value == Packet.ABSENT && !field.isAddress();
  }

  /**
   * The flows that match the same bits, in a hash table of flat arrays. A walk visits each switch
   * too seldom for it to stay in the processor's cache, so every pointer followed is slow.
   */
  private static final class Shape {
    private final Field[] fields;
    private final long[] masks;
    private final long highest;
    private final @Nullable Flow[] flows;

    /** For each slot, the values of the fields and then the rank. */
    private final long[] slots;

    Shape(List<Flow> members) {
      Match sample = members.get(0).key().match();
      fields = sample.fields().keySet().toArray(new Field[0]);
      masks = Arrays.stream(fields).mapToLong(sample::mask).toArray();
      highest = members.stream().mapToLong(FlowTable::rank).max().orElseThrow();
      flows = new Flow[2 * Integer.highestOneBit(members.size() * 3 / 2)];
      slots = new long[flows.length * (fields.length + 1)];
      for (Flow flow : members) {
        long[] key = new long[fields.length];
        Arrays.setAll(key, i -> flow.key().match().value(fields[i]));
        int slot = slot(key);
        if (flows[slot] == null || rank(flow) > rankAt(slot)) {
          flows[slot] = flow;
          System.arraycopy(key, 0, slots, slot * (key.length + 1), key.length);
          slots[slot * (key.length + 1) + key.length] = rank(flow);
        }
      }
    }

    long[] key(ToLongFunction<Field> packet) {
      long[] key = new long[fields.length];
      for (int i = 0; i < fields.length; i++) {
        long value = packet.applyAsLong(fields[i]);
        key[i] = isAbsent(fields[i], value) ? value : value & masks[i];
      }
      return key;
    }

    /** The slot that holds the key, or else the empty one that would. */
    int slot(long[] key) {
      long hash = 0;
      for (long value : key) {
        hash = (hash + value) * 0x9e37_79b9_7f4a_7c15L;
      }
      int slot = Long.hashCode(hash) & (flows.length - 1);
      while (flows[slot] != null && !holds(slot, key)) {
        slot = (slot + 1) & (flows.length - 1);
      }
      return slot;
    }

    long rankAt(int slot) {
      return slots[slot * (fields.length + 1) + fields.length];
    }

    private boolean holds(int slot, long[] key) {
      for (int i = 0; i < key.length; i++) {
        if (slots[slot * (key.length + 1) + i] != key[i]) {
          return false;
        }
      }
      return true;
    }
  }
}
