package org.sidestep.planner.solve;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolverParameters;
import com.google.ortools.linearsolver.MPVariable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.SearchProgress;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Network;

/**
 * The least peak utilisation that any routing can reach, even one that splits traffic at will and
 * reroutes all of it after a failure.
 *
 * <p>The linear programme mixes trees for each destination. It starts with one tree each and no
 * arcs, and takes in the arcs that its solution overloads and the trees that are cheapest at its
 * dual prices. Any prices prove a bound: the traffic's cheapest cost over the price of all
 * capacity. The search ends when a mix comes that close to the bound that it has proved.
 */
public final class LpBound {
  private static final double TOLERANCE = 1e-6;

  /** Of the prices, which add up to 1: the part that is spread evenly, to keep trees short. */
  private static final double SPREAD = 1e-8;

  /** The share of the best prices so far in those that new trees are sought at. */
  private static final double DAMPING = 0.7;

  private final Network network;
  private final double[][] rates;
  private final BitSet down;

  /** By arc: the utilisation that 1 bit/s adds, over the peak of the first trees. */
  private final double[] perBit;

  private final MPSolver solver;
  private final MPVariable peak;
  private final List<MPConstraint> mixes = new ArrayList<>();
  private final Map<Integer, MPConstraint> limits = new LinkedHashMap<>();
  private final List<Candidate> trees = new ArrayList<>();

  private LpBound(Network network, Demands demands, BitSet down, MPSolver solver) {
    this.network = network;
    this.down = down;
    this.solver = solver;
    rates = demands.byDestination(network);
    perBit = new double[2 * network.linkCount()];
    Arrays.setAll(perBit, arc -> 1 / network.capacity(arc));
    peak = solver.makeNumVar(0, MPSolver.infinity(), "");
    solver.objective().setCoefficient(peak, 1);
  }

  /**
   * The bound with some links down, where 1 is full; empty if it is not solved in time. Demands
   * that are cut off are left out, and a link of unknown capacity has no limit.
   */
  public static OptionalDouble peak(
      Network network, Demands demands, BitSet downLinks, Duration limit) {
    Natives.require("the LP bound");
    MPSolver solver = MPSolver.createSolver("CLP");
    try {
      return new LpBound(network, demands, downLinks, solver)
          .solve(new SearchProgress(Optional.of(limit), Monitor.NONE));
    } finally {
      solver.delete();
    }
  }

  private OptionalDouble solve(SearchProgress watch) {
    double[] even = new double[perBit.length];
    Arrays.fill(even, 1.0 / even.length);
    List<Candidate> first = cheapestTrees(even);
    double[] loads = new double[perBit.length];
    first.forEach(tree -> tree.addTo(loads, 1));
    double scale = Arrays.stream(loads).max().orElse(0);
    if (scale == 0) {
      return OptionalDouble.of(0);
    }
    Arrays.setAll(perBit, arc -> perBit[arc] / scale);
    first.forEach(tree -> mixes.add(solver.makeConstraint(1, 1)));
    first.forEach(this::add);
    double[] bestPrices = even;
    double proved = 0;
    while (solveAllArcs(watch)) {
      double reached = peak.solutionValue();
      double[] duals = new double[perBit.length];
      limits.forEach((arc, limit) -> duals[arc] = Math.abs(limit.dualValue()));
      double[] going = mixes.stream().mapToDouble(MPConstraint::dualValue).toArray();
      int known = trees.size();
      for (double damping : new double[] {DAMPING, 0}) {
        double[] prices = blend(duals, bestPrices, damping);
        List<Candidate> found = trees.size() == known ? cheapestTrees(prices) : List.of();
        double bound = found.stream().mapToDouble(tree -> tree.cost(prices)).sum();
        if (bound > proved) {
          proved = bound;
          bestPrices = prices;
        }
        found.stream()
            .filter(tree -> tree.cost(duals) < going[tree.destination] - 1e-10 * reached)
            .forEach(this::add);
      }
      if (proved >= reached * (1 - TOLERANCE)) {
        return OptionalDouble.of(proved * scale);
      }
      if (trees.size() == known) {
        break;
      }
    }
    return OptionalDouble.empty();
  }

  /** Prices that add up to 1, and are all above 0. */
  private static double[] blend(double[] duals, double[] best, double damping) {
    double[] prices = new double[duals.length];
    Arrays.setAll(
        prices, arc -> (1 - damping) * duals[arc] + damping * best[arc] + SPREAD / prices.length);
    double sum = Arrays.stream(prices).sum();
    return Arrays.stream(prices).map(price -> price / sum).toArray();
  }

  /** Solves for the trees at hand until no arc that was left out is above the peak. */
  private boolean solveAllArcs(SearchProgress watch) {
    MPSolverParameters parameters = new MPSolverParameters();
    parameters.setIntegerParam(
        MPSolverParameters.IntegerParam.PRESOLVE,
        MPSolverParameters.PresolveValues.PRESOLVE_OFF.swigValue());
    parameters.setIntegerParam(
        MPSolverParameters.IntegerParam.LP_ALGORITHM,
        MPSolverParameters.LpAlgorithmValues.PRIMAL.swigValue());
    parameters.setDoubleParam(MPSolverParameters.DoubleParam.PRIMAL_TOLERANCE, 1e-9);
    parameters.setDoubleParam(MPSolverParameters.DoubleParam.DUAL_TOLERANCE, 1e-10);
    for (int known = -1; known < limits.size(); ) {
      known = limits.size();
      solver.setTimeLimit((long) Math.max(1, Math.ceil(1000 * watch.secondsLeft())));
      if (watch.mustStop() || solver.solve(parameters) != MPSolver.ResultStatus.OPTIMAL) {
        return false;
      }
      double[] loads = new double[perBit.length];
      trees.forEach(tree -> tree.addTo(loads, tree.share.orElseThrow().solutionValue()));
      double allowed =
          Math.max(
              peak.solutionValue() * (1 + TOLERANCE / 10),
              0.9 * Arrays.stream(loads).max().orElseThrow());
      for (int arc = 0; arc < loads.length; arc++) {
        if (loads[arc] > allowed) {
          limits.computeIfAbsent(arc, this::limit);
        }
      }
    }
    return true;
  }

  private MPConstraint limit(int arc) {
    MPConstraint limit = solver.makeConstraint(-MPSolver.infinity(), 0);
    limit.setCoefficient(peak, -1);
    trees.forEach(tree -> tree.enter(limit, arc));
    return limit;
  }

  private void add(Candidate tree) {
    tree.share = Optional.of(solver.makeNumVar(0, MPSolver.infinity(), ""));
    mixes.get(tree.destination).setCoefficient(tree.share.orElseThrow(), 1);
    limits.forEach((arc, limit) -> tree.enter(limit, arc));
    trees.add(tree);
  }

  private List<Candidate> cheapestTrees(double[] prices) {
    List<Candidate> cheapest = new ArrayList<>();
    for (int to = 0; to < rates.length; to++) {
      cheapest.add(new Candidate(to, prices));
    }
    return cheapest;
  }

  /** A routing of all the traffic towards one destination. */
  private final class Candidate {
    final int destination;

    /** Present once the tree is in the programme. */
    Optional<MPVariable> share = Optional.empty();

    private final int[] arcs = new int[rates.length];
    private final double[] flows;

    /** The cheapest at these prices for utilisation. */
    Candidate(int destination, double[] prices) {
      this.destination = destination;
      CheapestPaths paths =
          new CheapestPaths(
              network,
              destination,
              arc ->
                  down.get(Network.linkOf(arc))
                      ? Double.POSITIVE_INFINITY
                      : prices[arc] * perBit[arc]);
      Arrays.setAll(arcs, paths::arc);
      flows = paths.flows(rates[destination]);
    }

    double cost(double[] prices) {
      double cost = 0;
      for (int node = 0; node < arcs.length; node++) {
        cost += arcs[node] == Network.NONE ? 0 : prices[arcs[node]] * utilization(node);
      }
      return cost;
    }

    void addTo(double[] loads, double part) {
      for (int node = 0; node < arcs.length && part != 0; node++) {
        if (arcs[node] != Network.NONE) {
          loads[arcs[node]] += part * utilization(node);
        }
      }
    }

    void enter(MPConstraint limit, int arc) {
      if (arcs[network.tail(arc)] == arc) {
        limit.setCoefficient(share.orElseThrow(), utilization(network.tail(arc)));
      }
    }

    private double utilization(int node) {
      return flows[node] * perBit[arcs[node]];
    }
  }
}
