package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.Optional;

/**
 * The black holes that take two failures at once. They are no violation: a packet fails over only
 * once, which is what keeps it from looping.
 */
@AutoValue
public abstract class DoubleFailures {
  /** How many cases each pair of failures loses, by the names of the two, the worst pair first. */
  public abstract ImmutableMap<ImmutableList<String>, Long> byPair();

  /** A packet that the worst pair loses. */
  public abstract Optional<Trace> example();

  static DoubleFailures of(
      ImmutableMap<ImmutableList<String>, Long> byPair, Optional<Trace> example) {
    return new AutoValue_DoubleFailures(byPair, example);
  }

  public final long blackHoles() {
    return byPair().values().stream().mapToLong(Long::longValue).sum();
  }
}
