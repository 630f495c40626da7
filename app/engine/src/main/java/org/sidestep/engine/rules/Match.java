package org.sidestep.engine.rules;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The values that a packet must have. A field that is not named may have any. Immutable, and packed
 * into one array, since a large network has millions.
 */
public final class Match {
  /** The mask of a field that is matched exactly. */
  public static final long EXACT = -1;

  private static final long MIX = 0x9e37_79b9_7f4a_7c15L;
  private static final Match ANY = new Match(0, new long[0]);
  private static final ImmutableList<Field> FIELDS = ImmutableList.copyOf(Field.values());

  /** One bit for each field that is matched. */
  private final int named;

  /** The value and then the mask of each of those, in the order of the fields. */
  private final long[] words;

  private final int hash;

  private Match(int named, long[] words) {
    this.named = named;
    this.words = words;
    long mixed = named;
    for (long word : words) {
      mixed = (mixed + word) * MIX;
    }
    hash = Long.hashCode(mixed);
  }

  public static Match any() {
    return ANY;
  }

  public static Match of(Field field, long value) {
    return ANY.and(field, value);
  }

  public static Match of(Map<Field, Long> fields) {
    Match match = ANY;
    for (Map.Entry<Field, Long> field : fields.entrySet()) {
      match = match.and(field.getKey(), field.getValue());
    }
    return match;
  }

  /** Also matches a field that is not matched yet. */
  public Match and(Field field, long value) {
    checkArgument(!has(field), "%s is matched already", field);
    return with(field, value, EXACT);
  }

  /** Also matches some more bits of a field that {@link Field#isMaskable}. */
  public Match andBits(Field field, long value, long mask) {
    checkArgument(field.isMaskable(), "%s takes no mask", field);
    long all = (has(field) ? mask(field) | mask : mask) & field.bits();
    return all == 0
        ? this
        : with(field, value(field) | (value & mask & all), all == field.bits() ? EXACT : all);
  }

  /** Some of the fields, with this match's masks and the given values. */
  public Match project(Set<Field> fields, ToLongFunction<Field> values) {
    Match part = ANY;
    for (Field field : fields) {
      long value = values.applyAsLong(field);
      part = field.isMaskable() ? part.andBits(field, value, mask(field)) : part.and(field, value);
    }
    return part;
  }

  public boolean has(Field field) {
    return (named & bit(field)) != 0;
  }

  /** Without any bit that lies outside the field's mask; zero if the field is not matched. */
  public long value(Field field) {
    return has(field) ? words[place(field)] : 0;
  }

  /** The bits that count in a field that is matched. */
  public long mask(Field field) {
    return has(field) ? words[place(field) + 1] : EXACT;
  }

  /** How many fields are matched. */
  public int size() {
    return Integer.bitCount(named);
  }

  /** The values in the order of their fields, in a map that is made for each call. */
  public Map<Field, Long> fields() {
    Map<Field, Long> values = new EnumMap<>(Field.class);
    for (int left = named; left != 0; left &= left - 1) {
      Field field = FIELDS.get(Integer.numberOfTrailingZeros(left));
      values.put(field, value(field));
    }
    return values;
  }

  /** The packets that both accept; empty if there are none. */
  public Optional<Match> intersection(Match other) {
    int either = named | other.named;
    int tag = bit(Field.VLAN_VID) | bit(Field.VLAN_PCP);
    if ((either & bit(Field.NO_VLAN)) != 0 && (either & (tag | bit(Field.ANY_VLAN))) != 0) {
      return Optional.empty();
    }
    int needed = (either & tag) == 0 ? either : either & ~bit(Field.ANY_VLAN);
    Match both = ANY;
    for (int left = needed; left != 0; left &= left - 1) {
      Field field = FIELDS.get(Integer.numberOfTrailingZeros(left));
      long ours = has(field) ? mask(field) : 0;
      long theirs = other.has(field) ? other.mask(field) : 0;
      if (((value(field) ^ other.value(field)) & ours & theirs) != 0) {
        return Optional.empty();
      }
      long value = value(field) | other.value(field);
      both =
          field.isMaskable() ? both.andBits(field, value, ours | theirs) : both.and(field, value);
    }
    return Optional.of(both);
  }

  public boolean overlaps(Match other) {
    return intersection(other).isPresent();
  }

  /** Whether it accepts every packet that the other does. */
  public boolean covers(Match other) {
    return intersection(other).equals(Optional.of(other));
  }

  /** Whether both look at the same bits of a packet. */
  public boolean hasShapeOf(Match other) {
    boolean same = named == other.named;
    for (int i = 1; same && i < words.length; i += 2) {
      same = words[i] == other.words[i];
    }
    return same;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Match
        && named == ((Match) other).named
        && Arrays.equals(words, ((Match) other).words);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(",").setEmptyValue("any");
    fields()
        .forEach(
            (field, value) ->
                text.add(
                    field.name().toLowerCase(Locale.ROOT)
                        + "="
                        + field.format(value)
                        + (mask(field) == EXACT ? "" : "/" + field.format(mask(field)))));
    return text.toString();
  }

  private Match with(Field field, long value, long mask) {
    int place = place(field);
    int rest = has(field) ? place + 2 : place;
    long[] changed = Arrays.copyOf(words, place + 2 + words.length - rest);
    changed[place] = value;
    changed[place + 1] = mask;
    System.arraycopy(words, rest, changed, place + 2, words.length - rest);
    return new Match(named | bit(field), changed);
  }

  private int place(Field field) {
    return 2 * Integer.bitCount(named & (bit(field) - 1));
  }

  @SuppressWarnings("EnumOrdinal") // The bits never leave this class.
  private static int bit(Field field) {
    return 1 << field.ordinal();
  }
}
