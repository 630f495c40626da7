package org.sidestep.engine.balance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.RoutingTables.Column;
import org.sidestep.engine.protect.TreeTraffic;

/** How well some tables solve a problem, worked out afresh by following the traffic. */
public final class Score {
  private final Problem problem;
  private final double[] utilizations;
  private final double[] loads;
  private final long marks;

  /** The tables must have the problem's protection. */
  public Score(Problem problem, RoutingTables tables) {
    this.problem = problem;
    Network network = problem.network();
    double[] normal = new double[2 * network.linkCount()];
    List<TreeTraffic> trees = new ArrayList<>();
    for (int to = 0; to < network.nodeCount(); to++) {
      trees.add(new TreeTraffic(network, to, tables.column(to), problem.rates[to]));
      trees.get(to).addTo(normal);
    }
    utilizations = new double[problem.normalState() + 1];
    loads = new double[utilizations.length];
    for (int state = 0; state < loads.length; state++) {
      double[] carried = normal.clone();
      if (state != problem.normalState()) {
        for (TreeTraffic tree : trees) {
          tree.shift(problem.failures().get(state), carried);
        }
      }
      for (int arc = 0; arc < carried.length; arc++) {
        loads[state] = Math.max(loads[state], carried[arc]);
        utilizations[state] = Math.max(utilizations[state], carried[arc] / problem.capacity(arc));
      }
    }
    marks = marks(tables);
  }

  /** How many entries have to mark a packet to get it round a failure. */
  public static long marks(RoutingTables tables) {
    int nodes = tables.network().nodeCount();
    return IntStream.range(0, nodes).mapToLong(to -> marks(tables.column(to), nodes)).sum();
  }

  /** The same for one destination. */
  public static int marks(Column column, int nodes) {
    int marks = 0;
    for (int node = 0; node < nodes; node++) {
      Repair repair = column.repair(node);
      boolean marked =
          repair == null ? column.backupType(node) == BackupType.BACKUP : repair.depth() > 0;
      marks += marked ? 1 : 0;
    }
    return marks;
  }

  public long marks() {
    return marks;
  }

  /** The weighted sum of each state's peak utilisation. */
  public double objective() {
    return problem.objective(utilizations);
  }

  /** The weighted sum of each state's peak load in bit/s, which is the NLB paper's objective. */
  public double weightedLoad() {
    return problem.objective(loads);
  }

  /** The utilisation of the busiest arc in a state; 1 is full. */
  public double utilization(int state) {
    return utilizations[state];
  }

  /** The most bit/s on any arc in a state. */
  public double load(int state) {
    return loads[state];
  }

  public double normalUtilization() {
    return utilizations[problem.normalState()];
  }

  public double normalLoad() {
    return loads[problem.normalState()];
  }

  /** The highest utilisation in any failure. */
  public double worstUtilization() {
    return Arrays.stream(utilizations, 0, problem.normalState()).max().orElse(0);
  }

  /** The highest load in any failure. */
  public double worstLoad() {
    return Arrays.stream(loads, 0, problem.normalState()).max().orElse(0);
  }

  /** The first failure that has the {@link #worstUtilization}, unless nothing can fail. */
  public Optional<Failure> worstFailure() {
    double worst = worstUtilization();
    return IntStream.range(0, problem.normalState())
        .filter(state -> utilizations[state] == worst)
        .mapToObj(problem.failures()::get)
        .findFirst();
  }
}
