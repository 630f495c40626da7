package org.sidestep.engine.detour;

import com.google.auto.value.AutoValue;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import org.sidestep.engine.model.Enums;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.pipeline.Encoding;

/** The operator's choices for congestion detours. Thresholds are fractions of a link's capacity. */
@AutoValue
public abstract class DetourSettings {
  private static final Duration SHORTEST_POLL = Duration.ofMillis(100);

  /** Where detours may start. */
  public enum Mode {
    OFF,
    /** Only on links that carry traffic which a failure has displaced. */
    ON_FAILURE,
    ALWAYS;

    /** Reads {@code off}, {@code on-failure} or {@code always}. */
    public static Mode parse(String text) {
      return Enums.parse(Mode.class, "detour mode", text);
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  public abstract Mode mode();

  /** The offered load from which a link is overloaded. */
  public abstract double overload();

  /** The load that detours bring a link down to, and up to which flows return to it. */
  public abstract double target();

  /** How often the switches' counters are read. */
  public abstract Duration pollPeriod();

  /** How long a link must have had room before flows return to it. */
  public abstract Duration holdDown();

  /** How long detours in {@link Mode#ON_FAILURE} may go on after the failure's traffic has left. */
  public abstract Duration quietTime();

  /** How many congestion detours one packet may take. */
  public abstract int limit();

  /** Starts from the defaults. */
  public static Builder builder() {
    return new AutoValue_DetourSettings.Builder()
        .mode(Mode.ALWAYS)
        .overload(0.95)
        .target(0.85)
        .pollPeriod(Duration.ofMillis(250))
        .holdDown(Duration.ofSeconds(3))
        .quietTime(Duration.ofSeconds(5))
        .limit(Encoding.MAX_DETOURS);
  }

  public abstract Builder toBuilder();

  /** Reads a threshold written as {@code 0.9} or as {@code 90%}. */
  public static double parseThreshold(String text) {
    String number = text.strip();
    boolean percent = number.endsWith("%");
    try {
      return new BigDecimal(percent ? number.substring(0, number.length() - 1).strip() : number)
          .movePointLeft(percent ? 2 : 0)
          .doubleValue();
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "'" + text + "' is not a threshold; write it as 0.9 or 90%", e);
    }
  }

  /** Builds {@link DetourSettings}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder mode(Mode mode);

    public abstract Builder overload(double threshold);

    public abstract Builder target(double threshold);

    public abstract Builder pollPeriod(Duration period);

    public abstract Builder holdDown(Duration time);

    public abstract Builder quietTime(Duration time);

    public abstract Builder limit(int detours);

    abstract DetourSettings autoBuild();

    /** Throws {@link InvalidInputException} for a setting that makes no sense. */
    public final DetourSettings build() {
      DetourSettings s = autoBuild();
      require(
          s.overload() > 0 && s.overload() <= 1,
          "the overload threshold must be above 0% and at most 100%, not "
              + Reasons.percent(s.overload()));
      require(
          s.target() > 0 && s.target() < s.overload(),
          "the target load ("
              + Reasons.percent(s.target())
              + ") must be above 0% and below the overload threshold ("
              + Reasons.percent(s.overload())
              + "), or flows would leave and return for ever");
      require(
          s.pollPeriod().compareTo(SHORTEST_POLL) >= 0,
          "the poll period must be at least 100 ms, not " + s.pollPeriod().toMillis() + " ms");
      require(
          s.holdDown().compareTo(s.pollPeriod()) >= 0,
          "the hold-down ("
              + s.holdDown().toMillis()
              + " ms) must be at least the poll period ("
              + s.pollPeriod().toMillis()
              + " ms)");
      require(!s.quietTime().isNegative(), "the quiet time cannot be negative");
      require(
          s.limit() >= 1 && s.limit() <= Encoding.MAX_DETOURS,
          "the detour limit must be from 1 to " + Encoding.MAX_DETOURS + ", not " + s.limit());
      return s;
    }

    private static void require(boolean sense, String otherwise) {
      if (!sense) {
        throw new InvalidInputException(otherwise);
      }
    }
  }
}
