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
    long hash = shape.hash(field -> requireNonNull(match.fields().get(field)));
    shape.flows.computeIfAbsent(hash, key -> new ArrayList<>(1)).add(flow);
  }

  /** The flow of the highest priority that matches, or null on a table miss. */
  @Nullable Flow lookUp(ToLongFunction<Field> packet) {
    Flow best = null;
    for (Shape shape : shapes) {
      for (Flow flow : shape.flows.getOrDefault(shape.hash(packet), List.of())) {
        if ((best == null || flow.key().priority() > best.key().priority())
            && matches(flow.key().match(), packet)) {
          best = flow;
        }
      }
    }
    return best;
  }

  static boolean matches(Match match, ToLongFunction<Field> packet) {
    for (Field field : match.fields().keySet()) {
      long value = packet.applyAsLong(field);
      if (value == Packet.ABSENT
          || (value & match.mask(field)) != requireNonNull(match.fields().get(field))) {
        return false;
      }
    }
    return true;
  }

  private static final class Shape {
    private final Match sample;
    private final Field[] fields;
    private final long[] masks;
    private final Map<Long, List<Flow>> flows = new HashMap<>();

    Shape(Match sample) {
      this.sample = sample;
      fields = sample.fields().keySet().toArray(new Field[0]);
      masks = Arrays.stream(fields).mapToLong(sample::mask).toArray();
    }

    boolean fits(Match match) {
      return match.fields().keySet().equals(sample.fields().keySet())
          && match.masks().equals(sample.masks());
    }

    long hash(ToLongFunction<Field> values) {
      long hash = 0;
      for (int i = 0; i < fields.length; i++) {
        hash = (hash + (values.applyAsLong(fields[i]) & masks[i])) * 0x9e37_79b9_7f4a_7c15L;
      }
      return hash;
    }
  }
}
