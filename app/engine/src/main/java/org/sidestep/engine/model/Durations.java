package org.sidestep.engine.model;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times as people type them. */
public final class Durations {
  private static final Pattern TIME =
      Pattern.compile("((?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:e[+-]?\\d{1,3})?)\\s*([a-zµμ]*)");
  private static final Map<String, Double> SECONDS_PER_UNIT =
      Map.of(
          "", 1.0, "s", 1.0, "sec", 1.0, "min", 60.0, "ms", 1e-3, "us", 1e-6, "µs", 1e-6, "μs",
          1e-6, "ns", 1e-9);
  private static final double MAX_SECONDS = Long.MAX_VALUE / 1e9;

  private Durations() {}

  /** Reads {@code 60ms} or {@code 1.5 s}. A bare number is seconds. */
  public static Duration parse(String text) {
    Matcher time = TIME.matcher(text.strip().toLowerCase(Locale.ROOT));
    Double unit = time.matches() ? SECONDS_PER_UNIT.get(time.group(2)) : null;
    if (unit == null) {
      throw new InvalidInputException("'" + text + "' is not a time; write it as 60ms or 1.5s");
    }
    return ofSeconds(Double.parseDouble(time.group(1)) * unit);
  }

  /** Refuses a time that is negative or too long to count in nanoseconds. */
  public static Duration ofSeconds(double seconds) {
    if (!(seconds >= 0 && seconds < MAX_SECONDS)) {
      throw new InvalidInputException(
          "a time must lie between zero and 292 years, not " + seconds + " s");
    }
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }

  /** Such as {@code 60 ms} or {@code 1.5 s}. */
  public static String format(Duration time) {
    boolean brief = time.compareTo(Duration.ofSeconds(1)) < 0;
    return BigDecimal.valueOf(time.toNanos(), brief ? 6 : 9).stripTrailingZeros().toPlainString()
        + (brief ? " ms" : " s");
  }

  public static double seconds(Duration time) {
    return time.toNanos() / 1e9;
  }
}
