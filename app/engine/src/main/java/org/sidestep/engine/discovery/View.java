package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/** The network as the controller believes it to be. */
@AutoValue
public abstract class View {
  /** What is routed over: the links that are up, and the switches that are here or awaited. */
  public abstract Fabric fabric();

  public abstract ImmutableMap<Dpid, Integer> tags();

  /** All known links, up or down. */
  public abstract ImmutableList<Cable> cables();

  /** Switches that have disconnected but are still routed through, in the hope of their return. */
  public abstract ImmutableSet<Dpid> awaited();

  /** Ports that are up but are neither on a working link nor edge ports. */
  public abstract ImmutableSet<SwitchPort> idlePorts();

  /** Whether no timer is running, so that only a new observation can change this view. */
  public abstract boolean settled();

  /** Whether installed rules tell of more than has been discovered yet, and must be left alone. */
  public abstract boolean adopting();

  public abstract ImmutableList<String> problems();

  static View of(
      Fabric fabric,
      ImmutableMap<Dpid, Integer> tags,
      ImmutableList<Cable> cables,
      ImmutableSet<Dpid> awaited,
      ImmutableSet<SwitchPort> idlePorts,
      boolean settled,
      boolean adopting,
      ImmutableList<String> problems) {
    return new AutoValue_View(
        fabric, tags, cables, awaited, idlePorts, settled, adopting, problems);
  }

  public static View empty() {
    return of(
        Fabric.conventional(Network.builder().build()),
        ImmutableMap.of(),
        ImmutableList.of(),
        ImmutableSet.of(),
        ImmutableSet.of(),
        true,
        false,
        ImmutableList.of());
  }
}
