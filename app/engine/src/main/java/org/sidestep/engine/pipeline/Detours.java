package org.sidestep.engine.pipeline;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.FlowKey;

/** Which traffic is sliced for counting, and which of the slices take their backup entry. */
@AutoValue
public abstract class Detours {
  /** How many congestion detours one packet may take. */
  public abstract int limit();

  /** For each switch and pair of next hops: its slices, and whether each is detoured. */
  public abstract ImmutableMap<Dpid, Map<NextHops, Map<Slice, Boolean>>> slices();

  /** Keeps the inner maps, which must be immutable. */
  public static Detours of(int limit, Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> slices) {
    checkArgument(limit >= 1 && limit <= Encoding.MAX_DETOURS, "limit %s", limit);
    return new AutoValue_Detours(limit, ImmutableMap.copyOf(slices));
  }

  public static Detours none() {
    return of(Encoding.MAX_DETOURS, Map.of());
  }

  /**
   * The same slices, none of them detoured for a pair whose backup paths differ between the two
   * routings. Such detours rest for one update, in which they could meet half-changed entries.
   */
  public final Detours pausedWhereChanged(
      Fabric before, RoutingTables oldTables, Fabric after, RoutingTables newTables) {
    Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> paused = new LinkedHashMap<>();
    slices()
        .forEach(
            (dpid, pairs) -> {
              Map<NextHops, Map<Slice, Boolean>> ofSwitch = new LinkedHashMap<>(pairs);
              ofSwitch.replaceAll(
                  (hops, slices) ->
                      backupPaths(before, oldTables, dpid, hops)
                              .containsAll(backupPaths(after, newTables, dpid, hops))
                          ? slices
                          : Maps.toMap(slices.keySet(), slice -> false));
              paused.put(dpid, ImmutableMap.copyOf(ofSwitch));
            });
    return of(limit(), paused);
  }

  /** Each path as its ports, each with the b-flag that a packet has as it leaves by it. */
  private static Set<List<Object>> backupPaths(
      Fabric fabric, RoutingTables tables, Dpid dpid, NextHops hops) {
    Set<List<Object>> paths = new HashSet<>();
    Network network = fabric.network();
    int node = fabric.node(dpid);
    for (int to = 0; node != Network.NONE && to < network.nodeCount(); to++) {
      if (tables.backup(node, to) != Network.NONE
          && NextHops.of(fabric, tables, node, to).equals(hops)) {
        List<Object> path = new ArrayList<>();
        boolean flagged = true;
        for (int arc : tables.backupPath(node, to)) {
          flagged = flagged && tables.backupType(network.tail(arc), to) == BackupType.BACKUP;
          path.add(List.of(fabric.start(arc), flagged));
        }
        paths.add(path);
      }
    }
    return paths;
  }

  /** The same, less the slices of the switches where none {@link #mayStart}. */
  public final Detours allowedBy(FabricLimits limits) {
    Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> allowed =
        Maps.filterKeys(slices(), dpid -> mayStart(dpid, limits));
    return allowed.isEmpty() ? none() : of(limit(), allowed);
  }

  /** Whether the switches take the rules of detours that start at this one. */
  public static boolean mayStart(Dpid dpid, FabricLimits limits) {
    return limits.takes(dpid, Feature.MASKED_PORTS)
        && !limits.refused().containsValue(Feature.ROOM_FOR_DETOURS);
  }

  /** The flows of the slices that are detoured, with their switches. */
  public final Set<Map.Entry<Dpid, FlowKey>> detoured() {
    Set<Map.Entry<Dpid, FlowKey>> flows = new HashSet<>();
    slices()
        .forEach(
            (dpid, pairs) ->
                pairs.forEach(
                    (hops, slices) ->
                        Maps.filterValues(slices, moved -> moved)
                            .keySet()
                            .forEach(slice -> flows.add(Map.entry(dpid, slice.key(hops))))));
    return flows;
  }

  /** The table whose flows count the slices. */
  public static int sliceTable() {
    return Tables.SLICE;
  }
}
