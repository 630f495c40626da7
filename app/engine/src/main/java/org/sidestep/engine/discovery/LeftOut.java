package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/** What a {@link Scope} leaves out of the connected switches. */
@AutoValue
public abstract class LeftOut {
  public abstract ImmutableSortedSet<Dpid> switches();

  /** The ports of the other switches that are left, by the scope or for what they face. */
  public abstract ImmutableSortedSet<SwitchPort> ports();

  /** For each of those that is known to face a left port, that port. */
  public abstract ImmutableSortedMap<SwitchPort, SwitchPort> facing();

  /** What the scope names, but no connected switch is or has. It may be misspelt. */
  public abstract ImmutableSortedSet<String> notFound();

  public static LeftOut nothing() {
    return of(Set.of(), Set.of(), Map.of(), Set.of());
  }

  static LeftOut of(
      Set<Dpid> switches,
      Set<SwitchPort> ports,
      Map<SwitchPort, SwitchPort> facing,
      Set<String> notFound) {
    return new AutoValue_LeftOut(
        ImmutableSortedSet.copyOf(switches),
        ImmutableSortedSet.copyOf(ports),
        ImmutableSortedMap.copyOf(facing),
        ImmutableSortedSet.copyOf(notFound));
  }
}
