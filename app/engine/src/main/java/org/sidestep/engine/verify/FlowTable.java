package org.sidestep.engine.verify;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;

/** One flow table, searched with one hash look-up for each combination of fields in use. */
final class FlowTable {
  private final Map<Set<Field>, Map<Long, List<Flow>>> byFields = new LinkedHashMap<>();

  void add(Flow flow) {
    Map<Field, Long> match = flow.key().match().fields();
    byFields
        .computeIfAbsent(match.keySet(), fields -> new HashMap<>())
        .computeIfAbsent(
            hash(match.keySet(), field -> requireNonNull(match.get(field))),
            key -> new ArrayList<>(1))
        .add(flow);
  }

  /** The flow of the highest priority that matches, or null on a table miss. */
  @Nullable Flow lookUp(ToLongFunction<Field> packet) {
    Flow best = null;
    for (Map.Entry<Set<Field>, Map<Long, List<Flow>>> shape : byFields.entrySet()) {
      for (Flow flow : shape.getValue().getOrDefault(hash(shape.getKey(), packet), List.of())) {
        if ((best == null || flow.key().priority() > best.key().priority())
            && matches(flow, packet)) {
          best = flow;
        }
      }
    }
    return best;
  }

  private static boolean matches(Flow flow, ToLongFunction<Field> packet) {
    Map<Field, Long> match = flow.key().match().fields();
    for (Field field : match.keySet()) {
      if (packet.applyAsLong(field) != requireNonNull(match.get(field))) {
        return false;
      }
    }
    return true;
  }

  private static long hash(Set<Field> fields, ToLongFunction<Field> values) {
    long hash = 0;
    for (Field field : fields) {
      hash = (hash + values.applyAsLong(field)) * 0x9e37_79b9_7f4a_7c15L;
    }
    return hash;
  }
}
