package org.sidestep.engine.control.decide;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import org.sidestep.engine.detour.Detour;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.telemetry.Load;

/** The latest round of counters, and what has been done about them. */
@AutoValue
public abstract class TrafficStatus {
  /** The ports with a fresh sample. */
  public abstract ImmutableMap<SwitchPort, Load> loads();

  public abstract ImmutableList<Detour> detours();

  static TrafficStatus of(ImmutableMap<SwitchPort, Load> loads, ImmutableList<Detour> detours) {
    return new AutoValue_TrafficStatus(loads, detours);
  }
}
