package org.sidestep.engine.sbr;

import java.util.Arrays;
import org.sidestep.engine.model.MinHeap;
import org.sidestep.engine.model.Network;

/**
 * Ranks the arcs off a tree as exits, cheapest first. Of equal ones, that which starts closer to
 * the root comes first, then that of the earlier node, then that of the earlier link.
 */
final class ExitRanking {
  private final Network network;
  private final Arcs arcs;
  private final ShortestPathTree tree;
  private final MinHeap cheapest;
  private final double[] down;
  private final int[] candidates;
  private final int[] itemOffset;
  private final int[] arcOfItem;
  private final int[] keys;
  private final int[] firstWithKey;
  private final int[] ranked;

  ExitRanking(Network network, Arcs arcs, ShortestPathTree tree) {
    this.network = network;
    this.arcs = arcs;
    this.tree = tree;
    cheapest = new MinHeap(arcs.arc.length);
    down = new double[network.nodeCount()];
    candidates = new int[arcs.arc.length + 1];
    itemOffset = new int[network.nodeCount()];
    arcOfItem = new int[arcs.arc.length];
    keys = new int[arcs.arc.length];
    firstWithKey = new int[4 * network.nodeCount() + 1];
    ranked = new int[arcs.arc.length];
  }

  /** Ranks the exits of the tree as it stands, and returns how many there are. */
  int rank(int[] primary) {
    return arcs.uniform ? rankByHops(primary) : rankByCost(primary);
  }

  int arc(int rank) {
    return ranked[rank];
  }

  /** The heap breaks ties by item, so the arcs are numbered in the order of their tails' ranks. */
  private int rankByCost(int[] primary) {
    down[tree.node(0)] = 0;
    for (int rank = 1, next = 0; rank < tree.size(); rank++) {
      int v = tree.node(rank);
      down[v] = down[network.head(primary[v])] + network.cost(Network.reverse(primary[v]));
      itemOffset[v] = next - arcs.first[v];
      next += arcs.first[v + 1] - arcs.first[v];
    }
    int count = 0;
    for (int c = 0, offTree = findOffTree(primary); c < offTree; c++) {
      int i = candidates[c];
      int v = arcs.tail[i];
      if (primary[v] != Network.NONE) {
        arcOfItem[itemOffset[v] + i] = arcs.arc[i];
        cheapest.offer(
            itemOffset[v] + i, down[v] + network.cost(arcs.arc[i]) + tree.distance(arcs.head[i]));
        count++;
      }
    }
    for (int rank = 0; rank < count; rank++) {
      ranked[rank] = arcOfItem[cheapest.poll()];
    }
    return count;
  }

  /** Fills the candidates with the places of the arcs that are off the tree, and counts them. */
  private int findOffTree(int[] primary) {
    int offTree = 0;
    for (int i = 0; i < arcs.arc.length; i++) {
      candidates[offTree] = i;
      offTree += isOffTree(i, primary) ? 1 : 0;
    }
    return offTree;
  }

  /** A counting sort. The ends of an arc are at most one hop apart in their distance. */
  private int rankByHops(int[] primary) {
    int offTree = findOffTree(primary);
    int keyCount = 4 * tree.hops(tree.node(tree.size() - 1)) + 2;
    Arrays.fill(firstWithKey, 0, keyCount + 1, 0);
    int count = 0;
    for (int c = 0; c < offTree; c++) {
      int i = candidates[c];
      int from = tree.hops(arcs.tail[i]);
      if (from != ShortestPathTree.UNREACHED) {
        int to = tree.hops(arcs.head[i]);
        candidates[count] = arcs.arc[i];
        keys[count] = 2 * (from + to) + (from > to ? 1 : 0);
        firstWithKey[keys[count++] + 1]++;
      }
    }
    for (int key = 1; key < keyCount; key++) {
      firstWithKey[key] += firstWithKey[key - 1];
    }
    for (int c = 0; c < count; c++) {
      ranked[firstWithKey[keys[c]]++] = candidates[c];
    }
    return count;
  }

  @SuppressWarnings(
      "ShortCircuitBoolean") // Two loads cost less than a branch that is mispredicted.
  private boolean isOffTree(int i, int[] primary) {
    return primary[arcs.tail[i]] != arcs.arc[i]
        & primary[arcs.head[i]] != Network.reverse(arcs.arc[i]);
  }
}
