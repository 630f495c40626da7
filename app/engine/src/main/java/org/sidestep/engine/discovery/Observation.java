package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.util.Collection;
import org.sidestep.engine.model.Host;

/** What a host has discovered, unjudged. The engine decides which ports, links and hosts count. */
@AutoValue
public abstract class Observation {
  /** The switches that are connected now. */
  public abstract ImmutableList<ObservedSwitch> switches();

  /** The directions in which discovery probes are getting through. */
  public abstract ImmutableSet<LldpAdjacency> adjacencies();

  /** Where each MAC address was last seen, one entry per address. */
  public abstract ImmutableList<Host> hosts();

  public static Observation of(
      Collection<ObservedSwitch> switches,
      Collection<LldpAdjacency> adjacencies,
      Collection<Host> hosts) {
    return new AutoValue_Observation(
        ImmutableList.copyOf(switches),
        ImmutableSet.copyOf(adjacencies),
        ImmutableList.copyOf(hosts));
  }
}
