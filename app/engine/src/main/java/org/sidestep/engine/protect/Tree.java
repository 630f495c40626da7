package org.sidestep.engine.protect;

import java.util.Arrays;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables.Column;

/** The primary entries for one destination, ranked so that each subtree is one range. O(n). */
public final class Tree {
  private final int[] order;
  private final int[] rank;
  private final int[] subtreeSize;
  private final double[] cost;
  private final int size;

  public Tree(Network network, int destination, Column column) {
    int nodes = network.nodeCount();
    order = new int[nodes];
    rank = new int[nodes];
    subtreeSize = new int[nodes];
    cost = new double[nodes];
    int[] firstChild = new int[nodes];
    int[] sibling = new int[nodes];
    Arrays.fill(rank, Network.NONE);
    Arrays.fill(firstChild, Network.NONE);
    for (int node = 0; node < nodes; node++) {
      if (column.primary(node) != Network.NONE) {
        int parent = network.head(column.primary(node));
        sibling[node] = firstChild[parent];
        firstChild[parent] = node;
      }
    }
    int[] stack = new int[nodes];
    stack[0] = destination;
    int count = 0;
    for (int height = 1; height > 0; ) {
      int node = stack[--height];
      rank[node] = count;
      order[count++] = node;
      for (int child = firstChild[node]; child != Network.NONE; child = sibling[child]) {
        cost[child] = cost[node] + network.cost(column.primary(child));
        stack[height++] = child;
      }
    }
    size = count;
    for (int i = size - 1; i > 0; i--) {
      subtreeSize[network.head(column.primary(order[i]))] += ++subtreeSize[order[i]];
    }
    subtreeSize[destination]++;
  }

  /** How many nodes reach the destination, itself included. */
  public int size() {
    return size;
  }

  /** The node of a rank. The destination has rank 0, and a node's descendants follow it. */
  public int node(int rank) {
    return order[rank];
  }

  /** A node's rank, or {@link Network#NONE} if the destination is out of its reach. */
  public int rank(int node) {
    return rank[node];
  }

  /** The first rank after a node's subtree. */
  public int end(int node) {
    return rank[node] + subtreeSize[node];
  }

  /** The cost of a node's primary path. */
  public double cost(int node) {
    return cost[node];
  }
}
