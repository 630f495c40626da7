package org.sidestep.engine.sbr;

import java.util.Arrays;
import org.sidestep.engine.model.Network;

/**
 * Dijkstra's tree towards one destination at a time, O(m log n), in arrays that are reused.
 *
 * <p>Of equally cheap next hops a node takes the first link. The choice does not depend on the
 * order of the search, so the loss of one link leaves alone every path that did not use it.
 */
final class ShortestPathTree {
  private final Network network;
  private final MinHeap frontier;
  private final double[] distance;
  private final int[] order;
  private int size;

  ShortestPathTree(Network network) {
    this.network = network;
    frontier = new MinHeap(network.nodeCount());
    distance = new double[network.nodeCount()];
    order = new int[network.nodeCount()];
  }

  /** Grows the tree and returns each node's arc towards the destination, in a new array. */
  int[] grow(int destination) {
    int[] primary = new int[network.nodeCount()];
    Arrays.fill(primary, Network.NONE);
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    size = 0;
    distance[destination] = 0;
    frontier.offer(destination, 0);
    while (!frontier.isEmpty()) {
      int node = frontier.poll();
      order[size++] = node;
      // A tiny cost must not vanish beside a huge distance, or ties could close a cycle.
      double farther = Math.nextUp(distance[node]);
      for (int i = 0, degree = network.degree(node); i < degree; i++) {
        int arc = Network.reverse(network.arcFrom(node, i));
        int from = network.tail(arc);
        double through = Math.max(farther, distance[node] + network.cost(arc));
        if (through < distance[from]) {
          distance[from] = through;
          primary[from] = arc;
          frontier.offer(from, through);
        } else if (through == distance[from] && arc < primary[from]) {
          primary[from] = arc;
        }
      }
    }
    return primary;
  }

  /** How many nodes reach the destination, itself included. */
  int size() {
    return size;
  }

  /** The {@code rank}th closest node. A parent ranks before its children. */
  int node(int rank) {
    return order[rank];
  }

  double distance(int node) {
    return distance[node];
  }
}
