package org.sidestep.engine.rules;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.auto.value.AutoValue;
import com.google.auto.value.extension.memoized.Memoized;
import com.google.common.collect.ImmutableSortedMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The values that a packet must have. A field that is not named may have any. */
@AutoValue
public abstract class Match {
  /** The mask of a field that is matched exactly. */
  public static final long EXACT = -1;

  private static final long MIX = 0x9e37_79b9_7f4a_7c15L;

  /** The values, without any bit that lies outside the field's mask. */
  public abstract ImmutableSortedMap<Field, Long> fields();

  /** The masks of those fields that are matched only in part. */
  public abstract ImmutableSortedMap<Field, Long> masks();

  public static Match any() {
    return of(Map.of());
  }

  public static Match of(Field field, long value) {
    return new AutoValue_Match(ImmutableSortedMap.of(field, value), ImmutableSortedMap.of());
  }

  public static Match of(Map<Field, Long> fields) {
    return new AutoValue_Match(ImmutableSortedMap.copyOf(fields), ImmutableSortedMap.of());
  }

  /** Also matches a field that is not matched yet. */
  public final Match and(Field field, long value) {
    return new AutoValue_Match(
        ImmutableSortedMap.<Field, Long>naturalOrder().putAll(fields()).put(field, value).build(),
        masks());
  }

  /** Also matches some more bits of a field that {@link Field#isMaskable}. */
  public final Match andBits(Field field, long value, long mask) {
    checkArgument(field.isMaskable(), "%s takes no mask", field);
    Map<Field, Long> values = new TreeMap<>(fields());
    Map<Field, Long> masks = new TreeMap<>(masks());
    long all = (values.containsKey(field) ? mask(field) | mask : mask) & field.bits();
    if (all != 0) {
      values.merge(field, value & mask & all, (before, more) -> before | more);
      masks.compute(field, (key, before) -> all == field.bits() ? null : all);
    }
    return new AutoValue_Match(ImmutableSortedMap.copyOf(values), ImmutableSortedMap.copyOf(masks));
  }

  /** The bits that count in a field that is matched. */
  public final long mask(Field field) {
    return masks().getOrDefault(field, EXACT);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Match
        && hashCode() == other.hashCode()
        && fields().equals(((Match) other).fields())
        && masks().equals(((Match) other).masks());
  }

  /** A map's own hash is a sum, which is the same for many slices. */
  @Memoized
  @Override
  public int hashCode() {
    long hash = 0;
    for (Map.Entry<Field, Long> field : fields().entrySet()) {
      hash = (hash + field.getKey().name().hashCode() + mask(field.getKey())) * MIX;
      hash = (hash + field.getValue()) * MIX;
    }
    return Long.hashCode(hash);
  }

  @Override
  public final String toString() {
    StringJoiner text = new StringJoiner(",").setEmptyValue("any");
    fields()
        .forEach(
            (field, value) ->
                text.add(
                    field.name().toLowerCase(Locale.ROOT)
                        + "="
                        + field.format(value)
                        + (masks().containsKey(field) ? "/" + field.format(mask(field)) : "")));
    return text.toString();
  }
}
