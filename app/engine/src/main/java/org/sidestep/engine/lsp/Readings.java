package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.SwitchPort;

/** What the counters said over the last monitoring interval, in bit/s. */
@AutoValue
public abstract class Readings {
  /** What each port would be offered if no fabric traffic were detoured. */
  public abstract ImmutableMap<SwitchPort, Double> loads();

  /** By the id of each leg. */
  public abstract ImmutableMap<Integer, Double> rates();

  /** The ports whose links are known to drop a full-size packet with two labels. */
  public abstract ImmutableSet<SwitchPort> narrow();

  public static Readings of(
      Map<SwitchPort, Double> loads, Map<Integer, Double> rates, Set<SwitchPort> narrow) {
    return new AutoValue_Readings(
        ImmutableMap.copyOf(loads), ImmutableMap.copyOf(rates), ImmutableSet.copyOf(narrow));
  }
}
