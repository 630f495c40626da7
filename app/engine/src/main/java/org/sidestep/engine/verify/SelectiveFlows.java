package org.sidestep.engine.verify;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Match;

/**
 * The flows of a table that match on any of the <i>open</i> fields, those whose values a host is
 * free to choose. They are indexed by the rest of their matches.
 */
final class SelectiveFlows {
  /** One of the rests of each shape, with its fields. */
  private final Map<Match, Set<Field>> shapes = new LinkedHashMap<>(2);

  private final Map<Match, Rivals> byRest = new HashMap<>();

  SelectiveFlows(List<Flow> flows, Set<Field> open) {
    for (Flow flow : flows) {
      Match match = flow.key().match();
      Set<Field> fields = match.fields().keySet();
      if (!Collections.disjoint(open, fields)) {
        Match rest = match.project(Sets.difference(fields, open), match::value);
        if (!Iterables.any(shapes.keySet(), rest::hasShapeOf)) {
          shapes.put(rest, ImmutableSet.copyOf(rest.fields().keySet()));
        }
        byRest.computeIfAbsent(rest, key -> new Rivals()).flows.add(flow);
      }
    }
  }

  /** The flows that a packet would match, if only it had the right values in the open fields. */
  List<Rivals> rivalsFor(ToLongFunction<Field> packet) {
    if (shapes.isEmpty()) {
      return List.of();
    }
    List<Rivals> found = new ArrayList<>(shapes.size());
    shapes.forEach(
        (shape, fields) -> {
          Rivals rivals = byRest.get(shape.project(fields, packet));
          if (rivals != null) {
            found.add(rivals);
          }
        });
    return found;
  }

  /** Flows whose matches differ only in the open fields. It is equal only to itself. */
  static final class Rivals {
    final List<Flow> flows = new ArrayList<>(1);
  }
}
