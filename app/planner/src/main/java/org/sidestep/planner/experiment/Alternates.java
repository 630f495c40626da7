package org.sidestep.planner.experiment;

import java.util.Arrays;
import java.util.Random;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.solve.CheapestPaths;

/**
 * How many routes survive a link's failure if the node before it may only turn to a neighbour that
 * is on an equally short path (ECMP), or whose shortest paths do not come back (LFA, RFC 5286).
 */
final class Alternates {
  private static final int MAX_WEIGHT = 100;

  /** In shares of all routes, at the start; it falls evenly to 0. */
  private static final double TEMPERATURE = 0.02;

  /** By link: the routes that use it. */
  final long[] affected;

  /** By link: those of them that have an alternate. */
  final long[] saved;

  private Alternates(Network network, int[] weights, boolean equalOnly) {
    affected = new long[network.linkCount()];
    saved = new long[network.linkCount()];
    CheapestPaths[] towards = new CheapestPaths[network.nodeCount()];
    Arrays.setAll(
        towards, to -> new CheapestPaths(network, to, arc -> weights[Network.linkOf(arc)]));
    double[] ones = new double[towards.length];
    Arrays.fill(ones, 1);
    for (CheapestPaths paths : towards) {
      double[] routes = paths.flows(ones);
      for (int node : paths.farthestFirst()) {
        boolean found = false;
        for (int i = 0; i < network.degree(node) && !found; i++) {
          int arc = network.arcFrom(node, i);
          double onward = paths.distance(network.head(arc));
          found =
              arc != paths.arc(node)
                  && (equalOnly
                      ? weights[Network.linkOf(arc)] + onward == paths.distance(node)
                      : onward < towards[node].distance(network.head(arc)) + paths.distance(node));
        }
        affected[Network.linkOf(paths.arc(node))] += Math.round(routes[node]);
        saved[Network.linkOf(paths.arc(node))] += found ? Math.round(routes[node]) : 0;
      }
    }
  }

  /** With all weights 1, as in the NLB paper. */
  static Alternates equalCost(Network network) {
    int[] weights = new int[network.linkCount()];
    Arrays.fill(weights, 1);
    return new Alternates(network, weights, true);
  }

  static Alternates loopFree(Network network, int[] weights) {
    return new Alternates(network, weights, false);
  }

  /**
   * The best that so many steps of annealing make of random weights. No steps leave them random.
   */
  static Alternates loopFree(Network network, Random random, int steps) {
    int[] weights = random.ints(network.linkCount(), 1, MAX_WEIGHT + 1).toArray();
    Alternates present = loopFree(network, weights);
    Alternates best = present;
    for (int step = 0; step < steps && best.survivability() < 1; step++) {
      int link = random.nextInt(weights.length);
      int old = weights[link];
      weights[link] = 1 + random.nextInt(MAX_WEIGHT);
      Alternates tried = loopFree(network, weights);
      double slack = -TEMPERATURE * (steps - step) / steps * StrictMath.log(random.nextDouble());
      if (tried.survivability() + slack >= present.survivability()) {
        present = tried;
        best = tried.survivability() > best.survivability() ? tried : best;
      } else {
        weights[link] = old;
      }
    }
    return best;
  }

  double survivability() {
    return (double) Arrays.stream(saved).sum() / Arrays.stream(affected).sum();
  }
}
