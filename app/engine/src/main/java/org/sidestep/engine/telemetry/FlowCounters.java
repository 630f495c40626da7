package org.sidestep.engine.telemetry;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.Map;
import org.sidestep.engine.rules.FlowKey;

/** The counters of one flow table at one moment. */
@AutoValue
public abstract class FlowCounters {
  /** When they were read, on a monotonic clock that is the same for all samples of the switch. */
  public abstract Duration time();

  public abstract ImmutableMap<FlowKey, Long> bytes();

  /** Only for the flows that have a meter. It includes what the meter has dropped. */
  public abstract ImmutableMap<FlowKey, Long> meteredPackets();

  public static FlowCounters of(Duration time, Map<FlowKey, Long> bytes) {
    return of(time, bytes, Map.of());
  }

  public static FlowCounters of(
      Duration time, Map<FlowKey, Long> bytes, Map<FlowKey, Long> meteredPackets) {
    return new AutoValue_FlowCounters(
        time, ImmutableMap.copyOf(bytes), ImmutableMap.copyOf(meteredPackets));
  }
}
