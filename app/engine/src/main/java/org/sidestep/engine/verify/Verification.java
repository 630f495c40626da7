package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import org.sidestep.engine.model.Protection;

/** What the verifier found. */
@AutoValue
public abstract class Verification {
  /** The set that the failures were drawn from. */
  public abstract Protection protection();

  /** Up to how many of them happened at once. */
  public abstract int failures();

  /** The ordered pairs of hosts. */
  public abstract long pairs();

  /** The most classes of packet that the rules tell apart between one pair. */
  public abstract int trafficClasses();

  /** The cases, by outcome. One that adds failures to a violation counts with that violation. */
  public abstract ImmutableMap<Outcome, Long> outcomes();

  /** How many packets went wrong, each counted under the smallest failure that shows it. */
  public abstract long violationCount();

  /** Their traces, up to {@link Verifier#MAX_TRACES}. */
  public abstract ImmutableList<Trace> violations();

  public abstract DoubleFailures doubleFailures();

  /** One line for each thing that the verifier gave up on. */
  public abstract ImmutableList<String> unchecked();

  static Verification of(
      Protection protection,
      int failures,
      long pairs,
      int trafficClasses,
      ImmutableMap<Outcome, Long> outcomes,
      long violationCount,
      ImmutableList<Trace> violations,
      DoubleFailures doubleFailures,
      ImmutableList<String> unchecked) {
    return new AutoValue_Verification(
        protection,
        failures,
        pairs,
        trafficClasses,
        outcomes,
        violationCount,
        violations,
        doubleFailures,
        unchecked);
  }

  public final boolean ok() {
    return violationCount() == 0 && unchecked().isEmpty();
  }

  public final long cases() {
    return outcomes().values().stream().mapToLong(Long::longValue).sum();
  }
}
