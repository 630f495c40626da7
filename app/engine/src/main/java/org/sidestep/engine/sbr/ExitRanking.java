package org.sidestep.engine.sbr;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import org.sidestep.engine.model.Network;

/**
 * Ranks the arcs off a tree as exits, cheapest first. Of equal ones, that which starts closer to
 * the root comes first, then that of the earlier node, then that of the earlier link.
 */
final class ExitRanking {
  /** The largest bucket that is left to an insertion sort. */
  private static final int CROWDED = 32;

  private final Network network;
  private final Arcs arcs;
  private final ShortestPathTree tree;
  private final double[] down;
  private final int[] candidates;
  private final double[] costs;
  private final int[] keys;
  private final int[] nextWithKey;
  private final int[] ranked;

  ExitRanking(Network network, Arcs arcs, ShortestPathTree tree) {
    this.network = network;
    this.arcs = arcs;
    this.tree = tree;
    down = new double[network.nodeCount()];
    candidates = new int[arcs.arc.length + 1];
    costs = new double[arcs.arc.length];
    keys = new int[arcs.arc.length];
    nextWithKey = new int[Math.max(4 * network.nodeCount(), arcs.arc.length) + 2];
    ranked = new int[arcs.arc.length];
  }

  /** Ranks the exits of the tree as it stands, and returns how many there are. */
  int rank(int[] primary) {
    return arcs.uniform ? rankByHops(primary) : rankByCost(primary);
  }

  int arc(int rank) {
    return arcs.arc[ranked[rank]];
  }

  /**
   * A bucket sort: the range of the costs is cut into as many equal parts as there are exits, which
   * leaves few in each part to be compared.
   */
  private int rankByCost(int[] primary) {
    down[tree.node(0)] = 0;
    for (int rank = 1; rank < tree.size(); rank++) {
      int v = tree.node(rank);
      down[v] = down[network.head(primary[v])] + network.cost(Network.reverse(primary[v]));
    }
    int count = 0;
    double most = 0;
    for (int c = 0, offTree = findOffTree(primary); c < offTree; c++) {
      int i = candidates[c];
      int v = arcs.tail[i];
      if (primary[v] != Network.NONE) {
        candidates[count++] = i;
        costs[i] = down[v] + network.cost(arcs.arc[i]) + tree.distance(arcs.head[i]);
        most = Math.max(most, costs[i]);
      }
    }
    double scale = count / most;
    for (int c = 0; c < count; c++) {
      keys[c] = (int) (costs[candidates[c]] * scale);
    }
    sortByKey(count, count + 1);
    for (int key = 0, from = 0; from < count; from = nextWithKey[key++]) {
      sortBucket(from, nextWithKey[key]);
    }
    return count;
  }

  /** An insertion sort, unless one very costly link has crowded the others into a bucket. */
  private void sortBucket(int from, int to) {
    if (to - from > CROWDED) {
      Ints.asList(ranked).subList(from, to).sort(this::compare);
      return;
    }
    for (int next = from + 1; next < to; next++) {
      int exit = ranked[next];
      int at = next;
      for (; at > from && compare(exit, ranked[at - 1]) < 0; at--) {
        ranked[at] = ranked[at - 1];
      }
      ranked[at] = exit;
    }
  }

  /** The places of arcs are in the order of their tails, and then of their links. */
  private int compare(int i, int j) {
    int order = Double.compare(costs[i], costs[j]);
    if (order == 0) {
      order = Double.compare(tree.distance(arcs.tail[i]), tree.distance(arcs.tail[j]));
    }
    return order == 0 ? i - j : order;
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

  /** The ends of an arc are at most one hop apart in their distance, so few keys suffice. */
  private int rankByHops(int[] primary) {
    int count = 0;
    for (int c = 0, offTree = findOffTree(primary); c < offTree; c++) {
      int i = candidates[c];
      int from = tree.hops(arcs.tail[i]);
      if (from != ShortestPathTree.UNREACHED) {
        int to = tree.hops(arcs.head[i]);
        candidates[count] = i;
        keys[count++] = 2 * (from + to) + (from > to ? 1 : 0);
      }
    }
    sortByKey(count, 4 * tree.hops(tree.node(tree.size() - 1)) + 2);
    return count;
  }

  /**
   * A stable counting sort of the candidates. Afterwards {@code nextWithKey} has each run's end.
   */
  private void sortByKey(int count, int keyCount) {
    Arrays.fill(nextWithKey, 0, keyCount + 1, 0);
    for (int c = 0; c < count; c++) {
      nextWithKey[keys[c] + 1]++;
    }
    for (int key = 1; key < keyCount; key++) {
      nextWithKey[key] += nextWithKey[key - 1];
    }
    for (int c = 0; c < count; c++) {
      ranked[nextWithKey[keys[c]]++] = candidates[c];
    }
  }

  @SuppressWarnings(
      "ShortCircuitBoolean") // Two loads cost less than a branch that is mispredicted.
  private boolean isOffTree(int i, int[] primary) {
    return primary[arcs.tail[i]] != arcs.arc[i]
        & primary[arcs.head[i]] != Network.reverse(arcs.arc[i]);
  }
}
