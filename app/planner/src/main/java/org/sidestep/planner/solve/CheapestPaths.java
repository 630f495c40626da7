package org.sidestep.planner.solve;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.sidestep.engine.model.MinHeap;
import org.sidestep.engine.model.Network;

/** Dijkstra's tree towards one destination, under costs that are not the network's own. */
public final class CheapestPaths {
  private final Network network;
  private final double[] distance;
  private final int[] arcs;
  private final int[] order;
  private int size;

  /** No cost is negative, and an infinite one shuts its arc. */
  public CheapestPaths(Network network, int destination, IntToDoubleFunction cost) {
    this.network = network;
    distance = new double[network.nodeCount()];
    arcs = new int[distance.length];
    order = new int[distance.length];
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    Arrays.fill(arcs, Network.NONE);
    MinHeap frontier = new MinHeap(distance.length);
    distance[destination] = 0;
    for (frontier.offer(destination, 0); !frontier.isEmpty(); ) {
      int node = frontier.poll();
      order[size++] = node;
      for (int i = 0; i < network.degree(node); i++) {
        int arc = Network.reverse(network.arcFrom(node, i));
        int from = network.tail(arc);
        double through = distance[node] + cost.applyAsDouble(arc);
        if (through < distance[from]) {
          distance[from] = through;
          arcs[from] = arc;
          frontier.offer(from, through);
        }
      }
    }
  }

  /** Infinite if the destination is out of reach. */
  public double distance(int node) {
    return distance[node];
  }

  /** None at the destination, and where that is out of reach. */
  public int arc(int node) {
    return arcs[node];
  }

  /** The other nodes that reach the destination, each before the nodes on its path. */
  public int[] farthestFirst() {
    int[] nodes = new int[size - 1];
    Arrays.setAll(nodes, i -> order[size - 1 - i]);
    return nodes;
  }

  /** What leaves each node by its {@link #arc}, given what starts at each. */
  public double[] flows(double[] rates) {
    double[] flows = rates.clone();
    for (int node : farthestFirst()) {
      flows[network.head(arcs[node])] += flows[node];
    }
    return flows;
  }
}
