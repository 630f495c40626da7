package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import java.util.Optional;

/** What one direction of a link costs and can carry. */
@AutoValue
public abstract class Direction {
  private static final double MIN_COST = 1e-6;
  private static final double MAX_COST = 1e12;

  public abstract double cost();

  public abstract Optional<Bandwidth> capacity();

  /** Refuses a cost outside 10^-6 to 10^12. */
  public static Direction of(double cost, Optional<Bandwidth> capacity) {
    if (!(cost >= MIN_COST && cost <= MAX_COST)) {
      throw new InvalidInputException("a cost must be positive, from 1e-6 to 1e12, not " + cost);
    }
    return new AutoValue_Direction(cost, capacity);
  }

  /** Cost 1 and an unknown capacity. */
  public static Direction plain() {
    return of(1, Optional.empty());
  }

  /** The same at a higher cost, or at the highest. */
  final Direction dearerBy(double more) {
    return of(Math.min(MAX_COST, cost() + more), capacity());
  }
}
