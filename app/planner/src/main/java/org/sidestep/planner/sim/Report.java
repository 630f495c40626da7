package org.sidestep.planner.sim;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** What happened in one interval of a simulation. */
public final class Report {
  private final Tally[] flows;
  private final double[] utilisation;
  private final long rulesChanged;

  Report(Tally[] flows, double[] utilisation, long rulesChanged) {
    this.rulesChanged = rulesChanged;
    this.flows = flows;
    this.utilisation = utilisation;
  }

  /** The flow at this position in the simulation's list. */
  public Tally flow(int flow) {
    return flows[flow];
  }

  /** The sum over the flows whose positions pass a test. */
  public Tally flows(IntPredicate chosen) {
    Tally sum = new Tally();
    for (int flow = 0; flow < flows.length; flow++) {
      if (chosen.test(flow)) {
        sum.add(flows[flow]);
      }
    }
    return sum;
  }

  public Tally total() {
    return flows(flow -> true);
  }

  /** The share of the time for which an arc was sending. */
  public double utilisation(int arc) {
    return utilisation[arc];
  }

  /** The mean over all arcs, idle ones too. */
  public double meanUtilisation() {
    return Arrays.stream(utilisation).average().orElse(0);
  }

  /** The flows and groups that a controller added, replaced or removed, in finished updates. */
  public long rulesChanged() {
    return rulesChanged;
  }
}
