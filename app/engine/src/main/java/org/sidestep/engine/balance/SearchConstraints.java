package org.sidestep.engine.balance;

import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** What a search may not do for the sake of the objective. */
final class SearchConstraints {
  /** Forgives the rounding of sums of costs. */
  private static final double SLACK = 1 + 1e-12;

  /** Whether fewer marked entries count for more than any load. */
  final boolean fewestMarks;

  /** All traffic times the cost of its cheapest paths. */
  final double leastMileage;

  private final double stretch;
  private final double[][] cheapest;

  SearchConstraints(Problem problem, RoutingTables shortest, double stretch, boolean fewestMarks) {
    Network network = problem.network();
    this.stretch = stretch * SLACK;
    this.fewestMarks = fewestMarks;
    cheapest = new double[network.nodeCount()][];
    double mileage = 0;
    for (int to = 0; to < cheapest.length; to++) {
      cheapest[to] = Entries.of(network, shortest.column(to)).distances();
      for (int from = 0; from < cheapest.length; from++) {
        mileage += problem.rates[to][from] * cheapest[to][from];
      }
    }
    leastMileage = mileage;
  }

  boolean allows(int source, int destination, double cost) {
    return cost <= stretch * cheapest[destination][source];
  }
}
