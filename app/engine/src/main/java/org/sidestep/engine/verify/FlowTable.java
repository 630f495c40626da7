package org.sidestep.engine.verify;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Match;

/** One flow table, searched with one hash look-up for each combination of fields and masks. */
final class FlowTable {
  private final List<Shape> shapes = new ArrayList<>();

  void add(Flow flow) {
    Match match = flow.key().match();
    Shape shape = shapes.stream().filter(known -> known.fits(match)).findAny().orElse(null);
    if (shape == null) {
      shape = new Shape(match);
      shapes.add(shape);
    }
    shape.flows.merge(
        shape.key(field -> requireNonNull(match.fields().get(field))), flow, FlowTable::higher);
  }

  /** The flow of the highest priority that matches, or null on a table miss. */
  @Nullable Flow lookUp(ToLongFunction<Field> packet) {
    Flow best = null;
    for (Shape shape : shapes) {
      Flow flow = shape.flows.get(shape.key(packet));
      if (flow != null) {
        best = best == null ? flow : higher(best, flow);
      }
    }
    return best;
  }

  private static Flow higher(Flow first, Flow second) {
    return second.key().priority() > first.key().priority() ? second : first;
  }

  static boolean matches(Match match, ToLongFunction<Field> packet) {
    for (Field field : match.fields().keySet()) {
      long value = packet.applyAsLong(field);
      if (isAbsent(field, value)
          || (value & match.mask(field)) != requireNonNull(match.fields().get(field))) {
        return false;
      }
    }
    return true;
  }

  /** An address may have any bits. The ethertype beside it says whether the packet has one. */
  private static boolean isAbsent(Field field, long value) {
    return value == Packet.ABSENT && !field.isAddress();
  }

  private static final class Shape {
    private final Match sample;
    private final Field[] fields;
    private final long[] masks;
    private final Map<Key, Flow> flows = new HashMap<>();

    Shape(Match sample) {
      this.sample = sample;
      fields = sample.fields().keySet().toArray(new Field[0]);
      masks = Arrays.stream(fields).mapToLong(sample::mask).toArray();
    }

    boolean fits(Match match) {
      return match.fields().keySet().equals(sample.fields().keySet())
          && match.masks().equals(sample.masks());
    }

    Key key(ToLongFunction<Field> packet) {
      long[] key = new long[fields.length];
      for (int i = 0; i < fields.length; i++) {
        long value = packet.applyAsLong(fields[i]);
        key[i] = isAbsent(fields[i], value) ? value : value & masks[i];
      }
      return new Key(key);
    }
  }

  /**
   * Field values, under a hash that does not fold the two ports in the metadata onto each other.
   */
  private static final class Key {
    private final long[] values;

    Key(long[] values) {
      this.values = values;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key && Arrays.equals(values, ((Key) other).values);
    }

    @Override
    public int hashCode() {
      long hash = 0;
      for (long value : values) {
        hash = (hash + value) * 0x9e37_79b9_7f4a_7c15L;
      }
      return Long.hashCode(hash);
    }
  }
}
