package org.sidestep.engine.pipeline;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.SwitchRules;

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

  /** The detours that switches hold, under this limit. */
  public static Detours installed(int limit, Map<Dpid, SwitchRules> rules) {
    Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> slices =
        ImmutableMap.copyOf(
            Maps.transformValues(rules, held -> new InstalledRoutes(held).slices()));
    return ofAny(limit, Maps.filterValues(slices, pairs -> !pairs.isEmpty()));
  }

  private static Detours ofAny(int limit, Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> slices) {
    return slices.isEmpty() ? none() : of(limit, slices);
  }

  /**
   * The same slices, none of them detoured for a pair whose backup paths differ between the two
   * routings. Such detours rest for one update, in which they could meet half-changed entries.
   */
  public final Detours pausedWhereChanged(
      Fabric before, RoutingTables oldTables, Fabric after, RoutingTables newTables) {
    return pausedUnless(
        (dpid, hops) ->
            backupPaths(before, oldTables, dpid, hops)
                .containsAll(backupPaths(after, newTables, dpid, hops)));
  }

  /** The same for a controller that knows the earlier routing only from the switches' rules. */
  public final Detours pausedWhereChanged(
      Map<Dpid, SwitchRules> before, Map<Dpid, Integer> tags, Fabric after, RoutingTables tables) {
    BiPredicate<Integer, Integer> isInstalled =
        (node, to) ->
            new InstalledRoutes(before.getOrDefault(after.dpid(node), SwitchRules.none()))
                .routesBy(
                    tags.getOrDefault(after.dpid(to), 0), NextHops.of(after, tables, node, to));
    return pausedUnless(
        (dpid, hops) ->
            destinations(after, tables, dpid, hops).stream()
                .allMatch(
                    to ->
                        tables.backupPath(after.node(dpid), to).stream()
                            .allMatch(arc -> isInstalled.test(after.network().tail(arc), to))));
  }

  private Detours pausedUnless(BiPredicate<Dpid, NextHops> unchanged) {
    Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> paused = new LinkedHashMap<>();
    slices()
        .forEach(
            (dpid, pairs) -> {
              Map<NextHops, Map<Slice, Boolean>> ofSwitch = new LinkedHashMap<>(pairs);
              ofSwitch.replaceAll(
                  (hops, slices) ->
                      unchanged.test(dpid, hops)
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
    for (int to : destinations(fabric, tables, dpid, hops)) {
      List<Object> path = new ArrayList<>();
      boolean flagged = true;
      for (int arc : tables.backupPath(node, to)) {
        flagged = flagged && tables.backupType(network.tail(arc), to) == BackupType.BACKUP;
        path.add(List.of(fabric.start(arc), flagged));
      }
      paths.add(path);
    }
    return paths;
  }

  /** The nodes that a switch routes to by a pair of next hops. */
  private static List<Integer> destinations(
      Fabric fabric, RoutingTables tables, Dpid dpid, NextHops hops) {
    int node = fabric.node(dpid);
    return IntStream.range(0, node == Network.NONE ? 0 : fabric.network().nodeCount())
        .filter(
            to ->
                tables.backup(node, to) != Network.NONE
                    && NextHops.of(fabric, tables, node, to).equals(hops))
        .boxed()
        .collect(toImmutableList());
  }

  /** The same, less the slices of the switches where none {@link #mayStart}. */
  public final Detours allowedBy(FabricLimits limits) {
    return ofAny(limit(), Maps.filterKeys(slices(), dpid -> mayStart(dpid, limits)));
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
