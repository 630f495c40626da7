package org.sidestep.planner.experiment;

import java.util.stream.IntStream;
import org.jgrapht.alg.shortestpath.IntVertexDijkstraShortestPath;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/**
 * How good the backup paths of some tables are, over all ordered pairs that have one.
 *
 * <p>A backup path follows backup entries up to one of the switch type, and primary entries from
 * there. It is the <em>best</em> if no path that avoids the node's primary link costs less, which
 * JGraphT decides. Its <em>backup hops</em> are the backup entries that it uses.
 */
final class BackupQuality {
  private static final double TOLERANCE = 1e-9;

  private final RoutingTables tables;
  private final Network network;
  private long paths;
  private long best;
  private long hops;

  private BackupQuality(RoutingTables tables) {
    this.tables = tables;
    this.network = tables.network();
  }

  static BackupQuality of(RoutingTables tables) {
    BackupQuality quality = new BackupQuality(tables);
    IntStream.range(0, tables.network().linkCount()).forEach(quality::measureLink);
    return quality;
  }

  double bestRatio() {
    return (double) best / paths;
  }

  double meanHops() {
    return (double) hops / paths;
  }

  double linksPerNode() {
    return (double) network.linkCount() / network.nodeCount();
  }

  private void measureLink(int link) {
    var oracle = new IntVertexDijkstraShortestPath<>(JGraphs.without(network, link));
    for (int arc = 2 * link; arc < 2 * link + 2; arc++) {
      int node = network.tail(arc);
      var shortest = oracle.getPaths(node);
      for (int to = 0; to < network.nodeCount(); to++) {
        if (tables.primary(node, to) == arc && tables.backup(node, to) != Network.NONE) {
          measurePath(node, to, shortest.getWeight(to));
        }
      }
    }
  }

  private void measurePath(int from, int to, double shortest) {
    double cost = 0;
    boolean flagged = true;
    for (int node = from; node != to; ) {
      int arc = flagged ? tables.backup(node, to) : tables.primary(node, to);
      hops += flagged ? 1 : 0;
      flagged = flagged && tables.backupType(node, to) == BackupType.BACKUP;
      cost += network.cost(arc);
      node = network.head(arc);
    }
    paths++;
    best += Math.abs(cost - shortest) <= TOLERANCE * shortest ? 1 : 0;
  }
}
