package org.sidestep.engine.balance;

import java.util.Arrays;

/**
 * A smooth stand-in for the objective that prices a move in the time that it takes to list it.
 *
 * <p>A peak hides every gain on the arcs just below it, so each state's is replaced by the soft
 * maximum {@code log(sum of exp(b * utilisation)) / b}. Between two refreshes the logarithm is
 * replaced by its tangent, which can only overstate a move's cost. What remains is one sum of
 * exponentials, in which a change to an arc's load in all states is a single factor.
 */
final class SmoothedObjective {
  private static final double LN2 = 0.6931471805599453;

  /** By state, the true ones as of the last refresh. */
  final double[] peaks;

  private final Problem problem;
  private final Loads loads;
  private final double totalWeight;

  /** By state: its weight over its sum of exponentials. */
  private final double[] shares;

  /** By state: turns an exponential that is relative to the normal peak into its own. */
  private final double[] rebase;

  /** By arc: its exponentials in all states, each times that state's share. */
  private final double[] heat;

  private double steepness;

  SmoothedObjective(Problem problem, Loads loads) {
    this.problem = problem;
    this.loads = loads;
    totalWeight = Arrays.stream(problem.weights).sum();
    peaks = new double[problem.normalState() + 1];
    shares = new double[peaks.length];
    rebase = new double[peaks.length];
    heat = new double[problem.perBit.length];
  }

  /**
   * Takes the tangent at the present loads.
   *
   * @param sharpness b times the mean peak: an arc at 1 - 1/sharpness of it counts 1/e as much
   * @return the true objective
   */
  double refresh(double sharpness) {
    loads.findPeaks(peaks);
    double objective = problem.objective(peaks);
    steepness = objective == 0 ? 1 : sharpness * totalWeight / objective;
    for (int state = 0; state < peaks.length; state++) {
      rebase[state] = exp(steepness * (peaks[problem.normalState()] - peaks[state]));
      shares[state] = 0;
    }
    for (int arc = 0; arc < heat.length; arc++) {
      double usual = term(arc, problem.normalState(), 0);
      for (int state = 0; state < peaks.length; state++) {
        shares[state] += loads.extra[arc][state] == 0 ? usual * rebase[state] : term(arc, state, 0);
      }
    }
    Arrays.setAll(shares, state -> problem.weights[state] / shares[state]);
    for (int arc = 0; arc < heat.length; arc++) {
      double usual = term(arc, problem.normalState(), 0);
      double sum = 0;
      for (int state = 0; state < peaks.length; state++) {
        sum +=
            shares[state]
                * (loads.extra[arc][state] == 0 ? usual * rebase[state] : term(arc, state, 0));
      }
      heat[arc] = sum;
    }
    return objective;
  }

  /**
   * What a change adds to the objective. It changes nothing, so threads may call it at once.
   *
   * @param gains receives what the change adds to each arc's heat
   */
  double cost(Change change, SparseSums gains) {
    gains.clear();
    for (int i = 0; i < change.size; i++) {
      int arc = change.arcs[i];
      int state = change.failures[i];
      gains.add(arc, shares[state] * (term(arc, state, change.amounts[i]) - term(arc, state, 0)));
    }
    for (int i = 0; i < change.everywhere.size(); i++) {
      int arc = change.everywhere.key(i);
      double factor = exp(steepness * change.everywhere.sum(arc) * problem.perBit[arc]);
      gains.add(arc, Math.abs(heat[arc] + gains.sum(arc)) * (factor - 1));
    }
    double cost = 0;
    for (int i = 0; i < gains.size(); i++) {
      cost += gains.sum(gains.key(i));
    }
    return cost / steepness;
  }

  /** Follows a change that is made, given the gains that {@link #cost} found for it. */
  void follow(SparseSums gains) {
    for (int i = 0; i < gains.size(); i++) {
      heat[gains.key(i)] += gains.sum(gains.key(i));
    }
  }

  private double term(int arc, int state, double more) {
    double load = loads.normal[arc] + loads.extra[arc][state] + more;
    return exp(steepness * (load * problem.perBit[arc] - peaks[state]));
  }

  /** Good to six digits, and kept finite. Unlike the JDK's quick one, it is alike everywhere. */
  static double exp(double power) {
    double x = power < -600 ? -600 : power > 300 ? 300 : power;
    double twos = Math.rint(x * (1 / LN2));
    double r = x - twos * LN2;
    double square = r * r;
    double series =
        (1 + r)
            + square
                * ((1. / 2 + r * (1. / 6))
                    + square * (1. / 24 + r * (1. / 120) + square * (1. / 720)));
    return series * Double.longBitsToDouble(((long) twos + 1023) << 52);
  }
}
