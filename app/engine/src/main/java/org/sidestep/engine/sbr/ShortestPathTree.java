package org.sidestep.engine.sbr;

import java.util.Arrays;
import org.sidestep.engine.model.MinHeap;
import org.sidestep.engine.model.Network;

/**
 * The shortest-path tree towards one destination at a time, in arrays that are reused: Dijkstra's
 * search in O(m log n), or a breadth-first one in O(m) if costs are uniform.
 *
 * <p>Of equally cheap next hops a node takes the first link. The choice does not depend on the
 * order of the search, so the loss of one link leaves alone every path that did not use it.
 */
final class ShortestPathTree {
  /** The hops of a node that is out of reach. */
  static final int UNREACHED = Integer.MAX_VALUE;

  private final Arcs arcs;
  private final MinHeap frontier;
  private final double[] distance;
  private final int[] hops;
  private final int[] order;
  private final int[] lastListed;
  private int size;

  ShortestPathTree(Arcs arcs) {
    int nodes = arcs.first.length - 1;
    this.arcs = arcs;
    frontier = new MinHeap(nodes);
    distance = new double[nodes];
    hops = new int[nodes];
    order = new int[2 * nodes + 1];
    lastListed = new int[nodes];
  }

  /** Grows the tree and returns each node's arc towards the destination, in a new array. */
  int[] grow(int destination) {
    int[] primary = new int[hops.length];
    Arrays.fill(primary, Network.NONE);
    if (arcs.uniform) {
      growByHops(destination, primary);
    } else {
      growByCost(destination, primary);
    }
    return primary;
  }

  /** Written without branches on the data, which a processor cannot predict. */
  private void growByHops(int destination, int[] primary) {
    Arrays.fill(hops, UNREACHED);
    hops[destination] = 0;
    order[0] = destination;
    int count = 1;
    for (int rank = 0; rank < count; rank++) {
      int node = order[rank];
      int through = hops[node] + 1;
      for (int i = arcs.first[node], end = arcs.first[node + 1]; i < end; i++) {
        int from = arcs.head[i];
        int before = hops[from];
        order[count] = from;
        count += (through - before) >>> 31;
        hops[from] = Math.min(before, through);
        // The offer is NONE unless the neighbour lies farther out; unsigned, NONE is the largest.
        int offer = Network.reverse(arcs.arc[i]) | ((before - through) >> 31);
        primary[from] =
            Math.min(primary[from] + Integer.MIN_VALUE, offer + Integer.MIN_VALUE)
                + Integer.MIN_VALUE;
      }
    }
    size = count;
  }

  /**
   * Most nodes of a carrier's network have two links. Those bypass the heap: the search runs along
   * a chain of them at once, and later takes back from the far end those that are closer to it.
   */
  private void growByCost(int destination, int[] primary) {
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    size = 0;
    distance[destination] = 0;
    frontier.offer(destination, 0);
    while (!frontier.isEmpty()) {
      int node = frontier.poll();
      list(node);
      for (int i = arcs.first[node], end = arcs.first[node + 1]; i < end; i++) {
        relaxChain(i, distance[node], primary);
      }
    }
    // A node that was taken back is listed twice, and the later place is that after its parent.
    int listed = size;
    size = 0;
    for (int at = 0; at < listed; at++) {
      order[size] = order[at];
      size += lastListed[order[at]] == at ? 1 : 0;
    }
  }

  private void relaxChain(int start, double startDistance, int[] primary) {
    double through = startDistance;
    for (int i = start; ; i = arcs.onward[i]) {
      int arc = Network.reverse(arcs.arc[i]);
      int from = arcs.head[i];
      through = Sbr.farther(through, arcs.costBack[i]);
      if (through > distance[from] || (through == distance[from] && arc > primary[from])) {
        return;
      }
      distance[from] = through;
      primary[from] = arc;
      if (arcs.onward[i] == Network.NONE) {
        frontier.offer(from, through);
        return;
      }
      list(from);
    }
  }

  private void list(int node) {
    lastListed[node] = size;
    order[size++] = node;
  }

  /** How many nodes reach the destination, itself included. */
  int size() {
    return size;
  }

  /** A parent ranks before its children. If costs are uniform, the last node is a farthest. */
  int node(int rank) {
    return order[rank];
  }

  /** Known only if costs are not uniform. */
  double distance(int node) {
    return distance[node];
  }

  /** Known only if costs are uniform. */
  int hops(int node) {
    return hops[node];
  }
}
