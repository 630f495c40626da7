package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;
import java.util.StringJoiner;

/** The values that a packet must have. A field that is not named may have any. */
@AutoValue
public abstract class Match {
  public abstract ImmutableSortedMap<Field, Long> fields();

  public static Match any() {
    return of(Map.of());
  }

  public static Match of(Field field, long value) {
    return new AutoValue_Match(ImmutableSortedMap.of(field, value));
  }

  public static Match of(Map<Field, Long> fields) {
    return new AutoValue_Match(ImmutableSortedMap.copyOf(fields));
  }

  public final Match and(Field field, long value) {
    return new AutoValue_Match(
        ImmutableSortedMap.<Field, Long>naturalOrder().putAll(fields()).put(field, value).build());
  }

  @Override
  public final String toString() {
    StringJoiner text = new StringJoiner(",").setEmptyValue("any");
    fields().forEach((field, value) -> text.add(field.format(value)));
    return text.toString();
  }
}
