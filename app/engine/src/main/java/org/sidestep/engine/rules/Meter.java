package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;

/** A meter with one band, which drops what exceeds its rate. */
@AutoValue
public abstract class Meter {
  /** What a meter counts. */
  public enum Unit {
    KILOBITS,
    PACKETS
  }

  public abstract int id();

  public abstract Unit unit();

  /** In units a second. */
  public abstract long rate();

  /** How many units may pass at once. */
  public abstract long burst();

  public static Meter of(int id, Unit unit, long rate, long burst) {
    return new AutoValue_Meter(id, unit, rate, burst);
  }

  public static Meter of(int id, long kilobitsPerSecond, long burstKilobits) {
    return of(id, Unit.KILOBITS, kilobitsPerSecond, burstKilobits);
  }

  /** The rate of a meter that counts kilobits, and zero for any other. */
  public final long kilobitsPerSecond() {
    return unit() == Unit.KILOBITS ? rate() : 0;
  }

  @Override
  public final String toString() {
    String unit = unit() == Unit.KILOBITS ? " kb" : " packets";
    return "meter=" + id() + " drop above " + rate() + unit + "/s, burst " + burst() + unit;
  }
}
