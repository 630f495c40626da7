package org.sidestep.planner.experiment;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.solve.CheapestPaths;

/**
 * Utilisation if each node splits traffic evenly over all its cheapest next hops, and all nodes
 * find their paths anew after a failure.
 */
final class Ecmp {
  private final Network network;
  private final double[][] rates;

  /** In the normal state, by destination and arc. */
  private final double[][] normal;

  Ecmp(Network network, Demands demands) {
    this.network = network;
    rates = demands.byDestination(network);
    normal = new double[rates.length][];
    Arrays.setAll(normal, to -> loads(to, Network.NONE));
  }

  /** With one link down, or none. */
  double peak(int down) {
    double[] total = new double[2 * network.linkCount()];
    for (int to = 0; to < rates.length; to++) {
      boolean touched = down != Network.NONE && normal[to][2 * down] + normal[to][2 * down + 1] > 0;
      double[] loads = touched ? loads(to, down) : normal[to];
      Arrays.setAll(total, arc -> total[arc] + loads[arc]);
    }
    return IntStream.range(0, total.length)
        .mapToDouble(arc -> total[arc] / network.capacity(arc))
        .max()
        .orElse(0);
  }

  double worstPeak() {
    return IntStream.range(0, network.linkCount())
        .parallel()
        .mapToDouble(this::peak)
        .max()
        .orElse(0);
  }

  private double[] loads(int destination, int down) {
    IntToDoubleFunction cost =
        arc -> Network.linkOf(arc) == down ? Double.POSITIVE_INFINITY : network.cost(arc);
    CheapestPaths paths = new CheapestPaths(network, destination, cost);
    double[] loads = new double[2 * network.linkCount()];
    double[] flows = rates[destination].clone();
    int[] hops = new int[loads.length];
    for (int node : paths.farthestFirst()) {
      int count = 0;
      for (int i = 0; i < network.degree(node); i++) {
        int arc = network.arcFrom(node, i);
        if (cost.applyAsDouble(arc) + paths.distance(network.head(arc)) == paths.distance(node)) {
          hops[count++] = arc;
        }
      }
      for (int i = 0; i < count; i++) {
        loads[hops[i]] = flows[node] / count;
        flows[network.head(hops[i])] += flows[node] / count;
      }
    }
    return loads;
  }
}
