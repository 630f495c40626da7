package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import java.util.Map;
import org.sidestep.engine.model.SwitchPort;

/** What the counters said over the last monitoring interval, in bit/s. */
@AutoValue
public abstract class Readings {
  /** What each port would be offered if no fabric traffic were detoured. */
  public abstract ImmutableMap<SwitchPort, Double> loads();

  /** What each unidirectional LSP puts on its path, by its id. */
  public abstract ImmutableMap<Integer, Double> rates();

  public static Readings of(Map<SwitchPort, Double> loads, Map<Integer, Double> rates) {
    return new AutoValue_Readings(ImmutableMap.copyOf(loads), ImmutableMap.copyOf(rates));
  }
}
