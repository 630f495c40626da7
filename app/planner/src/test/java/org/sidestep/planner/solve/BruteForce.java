package org.sidestep.planner.solve;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables.Column;

/** The least objective of all tables without marks, found by trying every one. */
final class BruteForce {
  private final Problem problem;
  private final Network network;
  private final List<Failure> states;

  /** By destination: the loads, by state and arc, of each choice of entries that works. */
  private final List<List<double[][]>> choices = new ArrayList<>();

  private double best = Double.POSITIVE_INFINITY;

  private BruteForce(Problem problem) {
    this.problem = problem;
    network = problem.network();
    states = new ArrayList<>(problem.failures());
    states.add(Failure.none());
  }

  /** Infinite if there are no such tables. */
  static double optimum(Problem problem) {
    BruteForce search = new BruteForce(problem);
    IntStream.range(0, search.network.nodeCount()).forEach(search::list);
    search.combine(0, new double[search.states.size()][2 * search.network.linkCount()]);
    return search.best;
  }

  private void list(int to) {
    int nodes = network.nodeCount();
    List<List<Integer>> arcs = new ArrayList<>();
    for (int node = 0; node < nodes; node++) {
      int from = node;
      arcs.add(
          node == to
              ? List.of(Network.NONE)
              : IntStream.range(0, network.degree(node))
                  .mapToObj(i -> network.arcFrom(from, i))
                  .collect(Collectors.toList()));
    }
    List<double[][]> found = new ArrayList<>();
    for (List<Integer> primary : Lists.cartesianProduct(arcs)) {
      Components tree =
          Components.without(
              network, l -> !primary.contains(2 * l) && !primary.contains(2 * l + 1));
      for (List<Integer> backup :
          tree.count() == 1 ? Lists.cartesianProduct(arcs) : List.<List<Integer>>of()) {
        double[][] loads = new double[states.size()][2 * network.linkCount()];
        if (serves(to, new Column(array(primary), array(backup), new BitSet()), loads)) {
          found.add(loads);
        }
      }
    }
    choices.add(found);
  }

  private static int[] array(List<Integer> arcs) {
    return arcs.stream().mapToInt(Integer::intValue).toArray();
  }

  private boolean serves(int to, Column column, double[][] loads) {
    for (int state = 0; state < states.size(); state++) {
      Components left = Components.without(network, states.get(state)::hasLink);
      for (int from = 0; from < network.nodeCount(); from++) {
        double rate = problem.rates(to)[from];
        double[] carried = loads[state];
        int end = column.follow(network, from, states.get(state), arc -> carried[arc] += rate);
        if (end != to && left.connected(from, to)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Loads only grow, so a part that is no better than the best is given up. */
  private void combine(int to, double[][] loads) {
    double objective = 0;
    for (int state = 0; state < loads.length; state++) {
      double peak = 0;
      for (int arc = 0; arc < loads[state].length; arc++) {
        peak = Math.max(peak, loads[state][arc] / problem.capacity(arc));
      }
      objective += problem.weight(state) * peak;
    }
    if (objective >= best) {
      return;
    }
    if (to == choices.size()) {
      best = objective;
      return;
    }
    double[][] sum = new double[loads.length][loads[0].length];
    for (double[][] more : choices.get(to)) {
      for (int i = 0; i < sum.length; i++) {
        int state = i;
        Arrays.setAll(sum[state], arc -> loads[state][arc] + more[state][arc]);
      }
      combine(to + 1, sum);
    }
  }
}
