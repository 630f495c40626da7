package org.sidestep.engine.detour;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.NextHops;

/** Where a link's traffic would go on the backup table. */
final class BackupPaths {
  private final Fabric fabric;
  private final RoutingTables tables;
  private final Map<Integer, Map<NextHops, Set<Integer>>> byArc = new HashMap<>();

  BackupPaths(Fabric fabric, RoutingTables tables) {
    this.fabric = fabric;
    this.tables = tables;
  }

  /**
   * Each pair of next hops that has this primary arc and a backup, with the arcs that a detour
   * would load in addition, to any of the pair's destinations that has edge ports. A pair that
   * would load what is avoided is left out.
   */
  Map<NextHops, Set<Integer>> of(int arc) {
    return byArc.computeIfAbsent(arc, this::find);
  }

  private Map<NextHops, Set<Integer>> find(int arc) {
    Network network = fabric.network();
    int node = network.tail(arc);
    Map<NextHops, Set<Integer>> paths = new LinkedHashMap<>();
    Set<NextHops> barred = new HashSet<>();
    for (int to = 0; to < network.nodeCount(); to++) {
      if (tables.primary(node, to) != arc
          || tables.backup(node, to) == Network.NONE
          || fabric.edgePorts(to).isEmpty()) {
        continue;
      }
      Set<Integer> extra = new HashSet<>(tables.backupPath(node, to));
      tables.primaryPath(node, to).forEach(extra::remove);
      NextHops hops = NextHops.of(fabric, tables, node, to);
      paths.computeIfAbsent(hops, pair -> new TreeSet<>()).addAll(extra);
      for (int added : extra) {
        if (fabric.routeAvoidance().bars(fabric.network(), added, to)) {
          barred.add(hops);
        }
      }
    }
    paths.keySet().removeAll(barred);
    return paths;
  }
}
