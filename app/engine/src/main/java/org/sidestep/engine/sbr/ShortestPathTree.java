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
  private int size;

  ShortestPathTree(Arcs arcs) {
    int nodes = arcs.first.length - 1;
    this.arcs = arcs;
    frontier = new MinHeap(nodes);
    distance = new double[nodes];
    hops = new int[nodes];
    order = new int[nodes + 1];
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

  private void growByCost(int destination, int[] primary) {
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    size = 0;
    distance[destination] = 0;
    frontier.offer(destination, 0);
    while (!frontier.isEmpty()) {
      int node = frontier.poll();
      order[size++] = node;
      for (int i = arcs.first[node], end = arcs.first[node + 1]; i < end; i++) {
        int arc = Network.reverse(arcs.arc[i]);
        int from = arcs.head[i];
        double through = Sbr.farther(distance[node], arcs.costBack[i]);
        if (through < distance[from]) {
          distance[from] = through;
          primary[from] = arc;
          frontier.offer(from, through);
        } else if (through == distance[from] && arc < primary[from]) {
          primary[from] = arc;
        }
      }
    }
  }

  /** How many nodes reach the destination, itself included. */
  int size() {
    return size;
  }

  /** The {@code rank}th closest node. A parent ranks before its children. */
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
