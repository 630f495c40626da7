package org.sidestep.planner.sim;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** What happened in one interval of a simulation. */
public final class IntervalReport {
  private final PacketCounts[] flows;
  private final double[] utilisation;
  private final long rulesChanged;

  IntervalReport(PacketCounts[] flows, double[] utilisation, long rulesChanged) {
    this.rulesChanged = rulesChanged;
    this.flows = flows;
    this.utilisation = utilisation;
  }

  /** The flow at this position in the simulation's list. */
  public PacketCounts flow(int flow) {
    return flows[flow];
  }

  /** The sum over the flows whose positions pass a test. */
  public PacketCounts flows(IntPredicate chosen) {
    PacketCounts sum = new PacketCounts();
    for (int flow = 0; flow < flows.length; flow++) {
      if (chosen.test(flow)) {
        sum.add(flows[flow]);
      }
    }
    return sum;
  }

  public PacketCounts total() {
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
