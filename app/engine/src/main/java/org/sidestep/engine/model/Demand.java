package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;

/** Traffic from one switch to another. */
@AutoValue
public abstract class Demand {
  public abstract String source();

  public abstract String target();

  /** In bit/s. */
  public abstract double rate();

  /** Refuses a rate that is negative or not finite. */
  public static Demand of(String source, String target, double rate) {
    if (!(rate >= 0) || Double.isInfinite(rate)) {
      throw new InvalidInputException("a demand must be finite and not negative, not " + rate);
    }
    return new AutoValue_Demand(source, target, rate);
  }
}
