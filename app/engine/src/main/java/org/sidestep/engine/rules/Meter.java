package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;

/** A meter with one band, which drops what exceeds its rate. */
@AutoValue
public abstract class Meter {
  public abstract int id();

  public abstract long kilobitsPerSecond();

  public abstract long burstKilobits();

  public static Meter of(int id, long kilobitsPerSecond, long burstKilobits) {
    return new AutoValue_Meter(id, kilobitsPerSecond, burstKilobits);
  }

  @Override
  public final String toString() {
    return "meter="
        + id()
        + " drop above "
        + kilobitsPerSecond()
        + " kb/s, burst "
        + burstKilobits()
        + " kb";
  }
}
