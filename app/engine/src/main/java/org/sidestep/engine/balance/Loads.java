package org.sidestep.engine.balance;

import java.util.Arrays;

/** The load of every arc in every state. */
final class Loads {
  /** By arc, in bit/s. */
  final double[] normal;

  /** By arc and state: what that state adds to the normal load. */
  final double[][] extra;

  private final double[] perBit;

  Loads(Problem problem) {
    perBit = problem.perBit;
    normal = new double[perBit.length];
    extra = new double[perBit.length][problem.normalState() + 1];
  }

  /** Makes a change if the sign is 1, and takes it back if that is -1. */
  void apply(Change change, int sign) {
    for (int i = 0; i < change.everywhere.size(); i++) {
      int arc = change.everywhere.key(i);
      normal[arc] += sign * change.everywhere.sum(arc);
    }
    for (int i = 0; i < change.size; i++) {
      extra[change.arcs[i]][change.failures[i]] += sign * change.amounts[i];
    }
  }

  double utilization(int arc, int state) {
    return (normal[arc] + extra[arc][state]) * perBit[arc];
  }

  /** Finds each state's highest utilisation. */
  void findPeaks(double[] peaks) {
    Arrays.fill(peaks, 0);
    for (int arc = 0; arc < normal.length; arc++) {
      for (int state = 0; state < peaks.length; state++) {
        double utilization = utilization(arc, state);
        if (utilization > peaks[state]) {
          peaks[state] = utilization;
        }
      }
    }
  }

  /** Whether a change would keep every state within its limit. */
  boolean allows(Change change, double[] limits) {
    apply(change, 1);
    boolean within = true;
    for (int i = 0; i < change.size && within; i++) {
      within = utilization(change.arcs[i], change.failures[i]) <= limits[change.failures[i]];
    }
    for (int i = 0; i < change.everywhere.size() && within; i++) {
      int arc = change.everywhere.key(i);
      for (int state = 0;
          state < limits.length && within && change.everywhere.sum(arc) > 0;
          state++) {
        within = utilization(arc, state) <= limits[state];
      }
    }
    apply(change, -1);
    return within;
  }
}
