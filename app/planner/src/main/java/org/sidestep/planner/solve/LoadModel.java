package org.sidestep.planner.solve;

import static java.util.stream.Collectors.toList;

import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.IntVar;
import com.google.ortools.sat.LinearArgument;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import com.google.ortools.sat.Literal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.sidestep.engine.balance.Entries;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;

/**
 * The NLB paper's mixed integer programme: its problem IP if all destinations are added, and its
 * sub-problem if one is. Numbers in brackets are those of its constraints.
 *
 * <p>A node has one backup entry for all failures, since a switch cannot tell why a link is down.
 * Traffic that meets an open node leaves the model there.
 */
final class LoadModel {
  private final CpModel model = new CpModel();
  private final Problem problem;
  private final Network network;
  private final List<Components> left;
  private final Units units;
  private final List<Part> parts = new ArrayList<>();

  /** By state and arc: the paper's z, and the y of each destination. */
  private final LinearExprBuilder[][] loads;

  /** No less than any load. */
  private long most;

  /** The background is the load of other destinations in bit/s, by state and arc. */
  LoadModel(Problem problem, List<Components> left, Units units, double[][] background) {
    this.problem = problem;
    this.left = left;
    this.units = units;
    network = problem.network();
    loads = new LinearExprBuilder[background.length][2 * network.linkCount()];
    for (int state = 0; state < loads.length; state++) {
      for (int arc = 0; arc < loads[state].length; arc++) {
        long load = units.rate(background[state][arc]);
        loads[state][arc] = LinearExpr.newBuilder().add(load);
        most = Math.max(most, load);
      }
    }
  }

  /** Adds a destination with at most so many open nodes, and the entries to start from. */
  void add(int destination, long open, Entries hint) {
    TreeModel tree = new TreeModel(model, problem, left, destination);
    model.addLessOrEqual(tree.openCount(), open);
    tree.hint(model, hint);
    parts.add(new Part(tree, hint));
  }

  /** The best entries found for each destination; none if the solver found no solution. */
  Map<Integer, Entries> solve(Solver solver) {
    LinearExprBuilder objective = LinearExpr.newBuilder();
    long burden = IntStream.range(0, loads[0].length).mapToLong(units::burden).max().orElse(1);
    for (int state = 0; state < loads.length; state++) {
      IntVar peak = model.newIntVar(0, most * burden, "");
      objective.addTerm(peak, units.weight(state));
      for (int arc = 0; arc < loads[state].length; arc++) {
        // (8) and (16)
        model.addLessOrEqual(LinearExpr.term(loads[state][arc], units.burden(arc)), peak);
      }
    }
    model.minimize(objective);
    Map<Integer, Entries> found = new LinkedHashMap<>();
    solver
        .optimize(model)
        .ifPresent(solution -> parts.forEach(p -> found.put(p.tree.destination, p.read(solution))));
    return found;
  }

  /** One destination's backups and flows. */
  private final class Part {
    private final TreeModel tree;
    private final Literal[] backup = new Literal[2 * network.linkCount()];
    private final long[] demands;
    private final long total;

    Part(TreeModel tree, Entries hint) {
      this.tree = tree;
      demands = Arrays.stream(problem.rates(tree.destination)).mapToLong(units::rate).toArray();
      total = Arrays.stream(demands).sum();
      most += 2 * total;
      for (int node : tree.nodes) {
        chooseBackup(node);
        if (hint.backup(node) != Network.NONE && !hint.isMarked(node)) {
          model.addHint(backup[hint.backup(node)], true);
        }
      }
      route(problem.normalState(), Failure.none());
      for (int state = 0; state < problem.normalState(); state++) {
        if (tree.isCutOff(state)) {
          routeInStages(state, problem.failures().get(state));
        } else {
          route(state, problem.failures().get(state));
        }
      }
    }

    /** Constraint (2). */
    private void chooseBackup(int node) {
      int[] arcs = tree.arcsFrom(node).toArray();
      IntStream.of(arcs).forEach(arc -> backup[arc] = model.newBoolVar(""));
      List<Literal> choices = IntStream.of(arcs).mapToObj(arc -> backup[arc]).collect(toList());
      model.addAtMostOne(choices);
      for (int arc : arcs) {
        Map<Integer, Literal> safe = tree.safeBeside(arc);
        for (int other : arcs) {
          Literal allowed = safe.getOrDefault(other, model.falseLiteral());
          model.addBoolOr(List.of(tree.primary(arc).not(), backup[other].not(), allowed));
        }
        if (!safe.isEmpty()) {
          model
              .addBoolOr(choices)
              .onlyEnforceIf(new Literal[] {tree.primary(arc), tree.open(node).not()});
        }
      }
    }

    private void route(int state, Failure failure) {
      LinearExprBuilder[] surplus = surplus(demands);
      Literal[] cut = new Literal[demands.length];
      for (int node : tree.nodes) {
        cut[node] = isCut(node, failure);
        for (int arc : arcsLeft(node, failure)) {
          IntVar flow = flow(state, arc, surplus, surplus);
          // (4) and (7): only a node whose primary link is down may use another.
          shut(flow, tree.primary(arc).not(), cut[node].not());
          if (tree.arcsFrom(node).anyMatch(failure::blocks)) {
            shut(flow, tree.primary(arc).not(), backup[arc].not());
          }
        }
      }
      for (int node : tree.nodes) {
        // (3)
        shut(surplus[node], cut[node].not());
        if (tree.arcsFrom(node).anyMatch(failure::blocks)) {
          shut(surplus[node], tree.open(node).not());
        }
      }
    }

    /**
     * A switch cannot know that a failure has left no path. It fails over all the same, and the
     * traffic loads links until it meets a second one that is down.
     */
    private void routeInStages(int state, Failure failure) {
      LinearExprBuilder[] before = surplus(demands);
      LinearExprBuilder[] after = surplus(new long[demands.length]);
      Literal[] cut = new Literal[demands.length];
      for (int node : tree.nodes) {
        cut[node] = isCut(node, failure);
        for (int arc : arcsLeft(node, failure)) {
          shut(flow(state, arc, before, before), tree.primary(arc).not());
          shut(flow(state, arc, after, after), tree.primary(arc).not());
          if (tree.arcsFrom(node).anyMatch(failure::blocks)) {
            IntVar failingOver = flow(state, arc, before, after);
            shut(failingOver, cut[node].not());
            shut(failingOver, backup[arc].not());
          }
        }
      }
      for (int node : tree.nodes) {
        shut(before[node], cut[node].not());
        shut(after[node], cut[node].not());
        IntStream.of(arcsLeft(node, failure)).forEach(arc -> shut(before[node], backup[arc]));
      }
    }

    /** By node: what comes in or starts there, less what leaves. */
    private LinearExprBuilder[] surplus(long[] starting) {
      return LongStream.of(starting)
          .mapToObj(rate -> LinearExpr.newBuilder().add(rate))
          .toArray(LinearExprBuilder[]::new);
    }

    /** Constraint (6). */
    private int[] arcsLeft(int node, Failure failure) {
      return tree.arcsFrom(node).filter(arc -> !failure.blocks(arc)).toArray();
    }

    private IntVar flow(int state, int arc, LinearExprBuilder[] from, LinearExprBuilder[] to) {
      IntVar flow = model.newIntVar(0, total, "");
      loads[state][arc].add(flow);
      from[network.tail(arc)].addTerm(flow, -1);
      to[network.head(arc)].add(flow);
      return flow;
    }

    /** Makes an amount 0 if all the conditions hold. */
    private void shut(LinearArgument amount, Literal... conditions) {
      model.addEquality(amount, 0).onlyEnforceIf(conditions);
    }

    /** Whether the node's primary link is down. */
    private Literal isCut(int node, Failure failure) {
      Literal[] down =
          tree.arcsFrom(node)
              .filter(failure::blocks)
              .mapToObj(tree::primary)
              .toArray(Literal[]::new);
      if (down.length < 2) {
        return down.length == 0 ? model.falseLiteral() : down[0];
      }
      BoolVar cut = model.newBoolVar("");
      model.addEquality(LinearExpr.sum(down), cut);
      return cut;
    }

    Entries read(CpSolver solution) {
      return tree.read(
          solution::booleanValue,
          arc ->
              tree.arcsFrom(network.tail(arc))
                  .filter(other -> solution.booleanValue(backup[other]))
                  .findFirst()
                  .orElse(Network.NONE));
    }
  }
}
