package org.sidestep.engine.balance;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import java.util.Map;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.InvalidInputException;

/** How much the peak of each state counts in the objective. */
@AutoValue
public abstract class Weights {
  private static final double MAX = 1e6;

  public abstract double normal();

  /** The weight of each failure that is not {@link #named}. */
  public abstract double failure();

  /** By {@link Failure#name}. */
  abstract ImmutableMap<String, Double> named();

  /** The NLB paper's: 10 for the normal state and 1 for each failure. */
  public static Weights standard() {
    return of(10, 1, Map.of());
  }

  /** Refuses a weight outside 0 to 10^6. */
  public static Weights of(double normal, double failure, Map<String, Double> named) {
    check(normal);
    check(failure);
    named.values().forEach(Weights::check);
    return new AutoValue_Weights(normal, failure, ImmutableMap.copyOf(named));
  }

  private static void check(double weight) {
    if (!(weight >= 0 && weight <= MAX)) {
      throw new InvalidInputException("a weight must lie from 0 to 1e6, not " + weight);
    }
  }
}
