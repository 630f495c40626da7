package org.sidestep.engine.telemetry;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.Map;
import org.sidestep.engine.rules.FlowKey;

/** The byte counters of one flow table at one moment. */
@AutoValue
public abstract class FlowCounters {
  /** When they were read, on a monotonic clock that is the same for all samples of the switch. */
  public abstract Duration time();

  public abstract ImmutableMap<FlowKey, Long> bytes();

  public static FlowCounters of(Duration time, Map<FlowKey, Long> bytes) {
    return new AutoValue_FlowCounters(time, ImmutableMap.copyOf(bytes));
  }
}
