package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.sidestep.engine.model.Avoidance;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.SwitchRules;

/** The network as the controller believes it to be. */
@AutoValue
public abstract class View {
  /** What is routed over: the links that are up, and the switches that are here or awaited. */
  public abstract Fabric fabric();

  public abstract ImmutableMap<Dpid, Integer> tags();

  /** All known links, up or down. */
  public abstract ImmutableList<Cable> cables();

  /** The ends of the links that are up, but have failed too often to be trusted yet. */
  public abstract ImmutableSet<LldpAdjacency> flapping();

  public abstract ImmutableSet<Drain> drains();

  /** Switches that have disconnected but are still routed through, in the hope of their return. */
  public abstract ImmutableSet<Dpid> awaited();

  /** Those of them that have had their time but still forward, with the rules that they had. */
  public abstract ImmutableMap<Dpid, SwitchRules> unreachable();

  /** Ports that are up but are neither on a working link nor edge ports. */
  public abstract ImmutableSet<SwitchPort> idlePorts();

  /** Whether discovery has decided on every switch and port. */
  public abstract boolean settled();

  /** Whether installed rules tell of more than has been discovered yet, and must be left alone. */
  public abstract boolean adopting();

  /** Whether each link's MTU has been tried, so that the fabric's limits are no guess. */
  public abstract boolean measured();

  public abstract ImmutableList<String> problems();

  /** Starts from an empty network. */
  static Builder builder() {
    return new AutoValue_View.Builder()
        .fabric(Fabric.conventional(Network.builder().build()))
        .tags(Map.of())
        .cables(List.of())
        .flapping(Set.of())
        .drains(Set.of())
        .awaited(Set.of())
        .unreachable(Map.of())
        .idlePorts(Set.of())
        .settled(true)
        .adopting(false)
        .measured(true)
        .problems(List.of());
  }

  public static View empty() {
    return builder().build();
  }

  abstract Builder toBuilder();

  /** The same view with these drains, whose fabric avoids them and the links that flap. */
  public final View draining(Collection<Drain> wanted) {
    View drained = toBuilder().drains(wanted).build();
    return drained.toBuilder().fabric(drained.marked(fabric())).build();
  }

  /** The same view, whose fabric has these limits. {@code measured} is as {@link #measured}. */
  public final View limitedTo(FabricLimits limits, boolean measured) {
    FabricLimits all = limits.toBuilder().unreachable(unreachable().keySet()).build();
    return toBuilder().fabric(fabric().limitedTo(all)).measured(measured).build();
  }

  /** The same view, but with installed rules left alone for longer. */
  public final View stillAdopting() {
    return toBuilder().adopting(true).settled(false).build();
  }

  /** A fabric that avoids what this view does, and has its limits. */
  public final Fabric marked(Fabric other) {
    return other
        .limitedTo(fabric().limits())
        .avoiding(
            Stream.concat(drains().stream(), flapping().stream().map(Drain::of))
                .map(part -> part.in(other))
                .reduce(Avoidance.none(), Avoidance::and));
  }

  @AutoValue.Builder
  abstract static class Builder {
    abstract Builder fabric(Fabric fabric);

    abstract Builder tags(Map<Dpid, Integer> tags);

    abstract Builder cables(List<Cable> cables);

    abstract Builder flapping(Set<LldpAdjacency> ends);

    abstract Builder drains(Collection<Drain> drains);

    abstract Builder awaited(Set<Dpid> switches);

    abstract Builder unreachable(Map<Dpid, SwitchRules> switches);

    abstract Builder idlePorts(Set<SwitchPort> ports);

    abstract Builder settled(boolean settled);

    abstract Builder adopting(boolean adopting);

    abstract Builder measured(boolean measured);

    abstract Builder problems(List<String> problems);

    abstract View build();
  }
}
