package org.sidestep.engine.verify;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Match;

/**
 * The flows of a table that match on any of the <i>open</i> fields, those whose values a host is
 * free to choose. They are indexed by the rest of their matches.
 */
final class SelectiveFlows {
  private final List<Match> shapes = new ArrayList<>();
  private final Map<Match, Rivals> byRest = new HashMap<>();

  SelectiveFlows(List<Flow> flows, Set<Field> open) {
    for (Flow flow : flows) {
      Match match = flow.key().match();
      if (open.stream().anyMatch(match::has)) {
        Match rest = part(match, field -> !open.contains(field), match::value);
        if (shapes.stream().noneMatch(rest::hasShapeOf)) {
          shapes.add(rest);
        }
        byRest.computeIfAbsent(rest, key -> new Rivals()).flows.add(flow);
      }
    }
  }

  /** The flows that a packet would match, if only it had the right values in the open fields. */
  List<Rivals> rivalsFor(ToLongFunction<Field> packet) {
    List<Rivals> found = new ArrayList<>(shapes.size());
    for (Match shape : shapes) {
      Match rest = part(shape, field -> true, packet);
      Rivals rivals = byRest.get(rest);
      if (rivals != null && FlowTable.matches(rest, packet)) {
        found.add(rivals);
      }
    }
    return found;
  }

  /** Some fields of a match, with its masks and these values. */
  static Match part(Match match, Predicate<Field> keep, ToLongFunction<Field> values) {
    Match part = Match.any();
    for (Field field : match.fields().keySet()) {
      if (keep.test(field)) {
        part =
            field.isMaskable()
                ? part.andBits(field, values.applyAsLong(field), match.mask(field))
                : part.and(field, values.applyAsLong(field));
      }
    }
    return part;
  }

  /** Flows whose matches differ only in the open fields. It is equal only to itself. */
  static final class Rivals {
    final List<Flow> flows = new ArrayList<>(1);
  }
}
