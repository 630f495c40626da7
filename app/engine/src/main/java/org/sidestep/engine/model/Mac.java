package org.sidestep.engine.model;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.auto.value.AutoValue;
import com.google.common.base.Strings;
import java.util.Optional;
import java.util.regex.Pattern;

/** An Ethernet address. */
@AutoValue
public abstract class Mac implements Comparable<Mac> {
  private static final long ALL_ONES = 0xffff_ffff_ffffL;
  private static final Pattern TEXT = Pattern.compile("(?i)[0-9a-f]{2}([:-][0-9a-f]{2}){5}");

  public abstract long value();

  public static Mac of(long value) {
    checkArgument((value & ~ALL_ONES) == 0, "%s does not fit in 48 bits", value);
    return new AutoValue_Mac(value);
  }

  public static Mac broadcast() {
    return of(ALL_ONES);
  }

  /** Reads {@code 00:00:00:00:00:01}; empty if the text is anything else. */
  public static Optional<Mac> tryParse(String text) {
    return TEXT.matcher(text).matches()
        ? Optional.of(of(Long.parseLong(text.replaceAll("[:-]", ""), 16)))
        : Optional.empty();
  }

  /** Whether one station can own this address: it is neither a group address nor zero. */
  public final boolean isStation() {
    return value() != 0 && (value() >>> 40 & 1) == 0;
  }

  @Override
  public final int compareTo(Mac other) {
    return Long.compare(value(), other.value());
  }

  @Override
  public final String toString() {
    return Strings.padStart(Long.toHexString(value()), 12, '0').replaceAll("(..)(?!$)", "$1:");
  }
}
