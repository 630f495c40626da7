package org.sidestep.engine.sbr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/**
 * Fills the two tables of Single Backup-table Rerouting (section 2.1 of the SBR load-balancing
 * paper) so that every link that is no bridge is protected.
 *
 * <p>For each destination, nodes are visited from the root of the shortest-path tree down. A node x
 * that has no backup entry yet takes the cheapest <em>exit</em> of its subtree: a path down to a
 * node v, and a non-tree arc (v, w) that leaves the subtree. The nodes from x to just above v get
 * entries of type backup, and v gets one of type switch.
 *
 * <p>An exit costs {@code down(v) - down(x) + cost(v, w) + distance(w)}, where {@code down} is the
 * cost from the root. Only {@code down(x)} depends on x, so exits rank alike for all nodes: taken
 * cheapest first, each serves the ancestors of v that have none yet, which union-find skips to. In
 * all O(n m log n) time, on one thread; the same network always gives the same tables.
 */
public final class Sbr {
  private final Network network;
  private final ShortestPathTree tree;
  private final ExitRanking exits;
  private final int[] parent;

  private final int[] subtreeStart;
  private final int[] subtreeSize;
  private final int[] nextChildStart;
  private final int[] unserved;
  private final int[] exit;

  private Sbr(Network network) {
    int nodes = network.nodeCount();
    this.network = network;
    Arcs arcs = new Arcs(network);
    tree = new ShortestPathTree(arcs);
    exits = new ExitRanking(network, arcs, tree);
    parent = new int[nodes];

    subtreeStart = new int[nodes];
    subtreeSize = new int[nodes];
    nextChildStart = new int[nodes];
    unserved = new int[nodes];
    exit = new int[nodes];
  }

  public static RoutingTables tables(Network network) {
    Sbr sbr = new Sbr(network);
    List<RoutingTables.Column> columns = new ArrayList<>();
    for (int destination = 0; destination < network.nodeCount(); destination++) {
      columns.add(sbr.column(destination));
    }
    return new RoutingTables(network, columns);
  }

  /** A distance plus a cost, which must not vanish beside it, or ties could close a cycle. */
  public static double farther(double distance, double cost) {
    double sum = distance + cost;
    return sum > distance ? sum : Math.nextUp(distance);
  }

  private RoutingTables.Column column(int destination) {
    int[] primary = tree.grow(destination);
    measureSubtrees(primary);
    findExits(primary);
    int[] backup = new int[primary.length];
    Arrays.fill(backup, Network.NONE);
    BitSet marked = new BitSet(primary.length);
    for (int rank = 1; rank < tree.size(); rank++) {
      int x = tree.node(rank);
      if (backup[x] == Network.NONE && exit[x] != Network.NONE) {
        int v = network.tail(exit[x]);
        backup[v] = exit[x];
        for (int below = v; below != x; below = parent[below]) {
          backup[parent[below]] = Network.reverse(primary[below]);
          marked.set(parent[below]);
        }
      }
    }
    return new RoutingTables.Column(primary, backup, marked);
  }

  /** Numbers the nodes so that each subtree is one range. */
  private void measureSubtrees(int[] primary) {
    for (int rank = 0; rank < tree.size(); rank++) {
      int node = tree.node(rank);
      subtreeSize[node] = 1;
      unserved[node] = node;
      exit[node] = Network.NONE;
    }
    for (int rank = tree.size() - 1; rank > 0; rank--) {
      int node = tree.node(rank);
      parent[node] = network.head(primary[node]);
      subtreeSize[parent[node]] += subtreeSize[node];
    }
    int root = tree.node(0);
    subtreeStart[root] = 0;
    nextChildStart[root] = 1;

    for (int rank = 1; rank < tree.size(); rank++) {
      int node = tree.node(rank);
      subtreeStart[node] = nextChildStart[parent[node]];
      nextChildStart[parent[node]] += subtreeSize[node];
      nextChildStart[node] = subtreeStart[node] + 1;
    }
  }

  /** Gives each node its cheapest exit. */
  private void findExits(int[] primary) {
    for (int rank = 0, count = exits.rank(primary); rank < count; rank++) {
      int arc = exits.arc(rank);
      int w = network.head(arc);
      for (int x = firstUnserved(network.tail(arc)); !inSubtree(w, x); x = firstUnserved(x)) {
        exit[x] = arc;
        unserved[x] = parent[x];
      }
    }
  }

  /** The closest of a node and its ancestors that has no exit yet. The root never gets one. */
  private int firstUnserved(int node) {
    int at = node;
    while (unserved[at] != at) {
      unserved[at] = unserved[unserved[at]];
      at = unserved[at];
    }
    return at;
  }

  private boolean inSubtree(int node, int root) {
    int offset = subtreeStart[node] - subtreeStart[root];
    return offset >= 0 && offset < subtreeSize[root];
  }
}
