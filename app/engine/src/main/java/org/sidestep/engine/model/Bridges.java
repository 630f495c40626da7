package org.sidestep.engine.model;

import java.util.BitSet;

/**
 * The links that nothing can protect, because each is the only path between its ends. One of a
 * parallel pair is no bridge. Tarjan's low-point search without recursion, O(n + m).
 */
public final class Bridges {
  private Bridges() {}

  /** The positions of the bridges among the network's links. */
  public static BitSet of(Network network) {
    int nodes = network.nodeCount();
    int[] entered = new int[nodes];
    int[] low = new int[nodes];
    int[] reachedBy = new int[nodes];
    int[] nextArc = new int[nodes];
    BitSet bridges = new BitSet();
    int clock = 0;
    for (int root = 0; root < nodes; root++) {
      if (entered[root] != 0) {
        continue;
      }
      entered[root] = ++clock;
      low[root] = clock;
      reachedBy[root] = Network.NONE;
      int node = root;
      while (node != root || nextArc[root] < network.degree(root)) {
        if (nextArc[node] == network.degree(node)) {
          int parent = network.tail(reachedBy[node]);
          bridges.set(Network.linkOf(reachedBy[node]), low[node] > entered[parent]);
          low[parent] = Math.min(low[parent], low[node]);
          node = parent;
          continue;
        }
        int arc = network.arcFrom(node, nextArc[node]++);
        int next = network.head(arc);
        if (entered[next] == 0) {
          entered[next] = ++clock;
          low[next] = clock;
          reachedBy[next] = arc;
          node = next;
        } else if (Network.reverse(arc) != reachedBy[node]) {
          low[node] = Math.min(low[node], entered[next]);
        }
      }
    }
    return bridges;
  }
}
