package org.sidestep.planner.solve;

import static java.util.stream.Collectors.toList;

import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.IntVar;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.Literal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.sidestep.engine.balance.Entries;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;

/**
 * The part of NLB's model that chooses one destination's tree, and knows which nodes can fail over
 * in it without a mark. The tree decides every other variable, so each solution is another tree.
 *
 * <p>A next hop is <em>safe</em> for a node if no failure that takes the node's primary link, and
 * leaves it a path, takes that hop or a link on the primary path from there. A node that could be
 * protected but has no safe hop is <em>open</em>; the paper has no solution with such nodes.
 */
final class TreeModel {
  final int destination;

  /** The nodes that reach the destination, without itself. */
  final int[] nodes;

  private final CpModel model;
  private final Problem problem;
  private final Network network;
  private final List<Components> left;

  /** By arc: the paper's x in the normal state. */
  private final Literal[] primary;

  /** By failure and node: whether the failure lies on the node's primary path. */
  private final Literal[][] hit;

  /** By primary arc and then by backup arc. Arcs that can never be safe are left out. */
  private final Map<Integer, Map<Integer, Literal>> safe = new HashMap<>();

  private final Literal[] open;

  /** Takes what each failure leaves connected. */
  TreeModel(CpModel model, Problem problem, List<Components> left, int destination) {
    this.model = model;
    this.problem = problem;
    this.left = left;
    this.destination = destination;
    network = problem.network();
    Components intact = Components.of(network);
    nodes =
        IntStream.range(0, network.nodeCount())
            .filter(node -> node != destination && intact.connected(node, destination))
            .toArray();
    primary = new Literal[2 * network.linkCount()];
    hit = new Literal[problem.normalState()][network.nodeCount()];
    open = new Literal[network.nodeCount()];
    chooseTree();
    for (int state = 0; state < hit.length; state++) {
      traceFailure(problem.failures().get(state), hit[state]);
    }
    for (int node : nodes) {
      open[node] = model.newBoolVar("");
      arcsFrom(node).forEach(this::judgeBackups);
    }
  }

  IntStream arcsFrom(int node) {
    return IntStream.range(0, network.degree(node)).map(i -> network.arcFrom(node, i));
  }

  Literal primary(int arc) {
    return primary[arc];
  }

  Literal open(int node) {
    return open[node];
  }

  LinearExpr openCount() {
    return LinearExpr.sum(IntStream.of(nodes).mapToObj(this::open).toArray(Literal[]::new));
  }

  /** When each other arc of its tail is safe, given that this arc is the primary. */
  Map<Integer, Literal> safeBeside(int arc) {
    return safe.getOrDefault(arc, Map.of());
  }

  /** Whether a failure leaves some node without a path. */
  boolean isCutOff(int state) {
    return IntStream.of(nodes).anyMatch(node -> !hasPath(node, state));
  }

  private boolean hasPath(int node, int state) {
    return left.get(state).connected(node, destination);
  }

  /** Constraint (1). The paper leaves loops to its flows, which miss nodes without demand. */
  private void chooseTree() {
    IntVar[] depth = new IntVar[network.nodeCount()];
    depth[destination] = model.newConstant(0);
    for (int node : nodes) {
      depth[node] = model.newIntVar(1, nodes.length, "");
      arcsFrom(node).forEach(arc -> primary[arc] = model.newBoolVar(""));
      model.addExactlyOne(arcsFrom(node).mapToObj(this::primary).collect(toList()));
    }
    for (int node : nodes) {
      for (int arc : arcsFrom(node).toArray()) {
        model
            .addEquality(depth[node], LinearExpr.affine(depth[network.head(arc)], 1, 1))
            .onlyEnforceIf(primary[arc]);
      }
    }
  }

  private void traceFailure(Failure failure, Literal[] onPath) {
    onPath[destination] = model.falseLiteral();
    IntStream.of(nodes).forEach(node -> onPath[node] = model.newBoolVar(""));
    for (int node : nodes) {
      for (int arc : arcsFrom(node).toArray()) {
        Literal onward = failure.blocks(arc) ? model.trueLiteral() : onPath[network.head(arc)];
        model.addBoolOr(List.of(primary[arc].not(), onward.not(), onPath[node]));
        model.addBoolOr(List.of(primary[arc].not(), onward, onPath[node].not()));
      }
    }
  }

  private void judgeBackups(int arc) {
    int node = network.tail(arc);
    int[] causes =
        IntStream.range(0, hit.length)
            .filter(state -> problem.failures().get(state).blocks(arc) && hasPath(node, state))
            .toArray();
    if (causes.length == 0) {
      model.addImplication(primary[arc], open[node].not());
      return;
    }
    Map<Integer, Literal> backups = new TreeMap<>();
    for (int other : arcsFrom(node).toArray()) {
      if (IntStream.of(causes).noneMatch(state -> problem.failures().get(state).blocks(other))) {
        Literal spared =
            all(
                IntStream.of(causes)
                    .mapToObj(s -> hit[s][network.head(other)].not())
                    .collect(toList()));
        model.addBoolOr(List.of(primary[arc].not(), spared.not(), open[node].not()));
        backups.put(other, spared);
      }
    }
    List<Literal> choices = new ArrayList<>(backups.values());
    choices.addAll(List.of(primary[arc].not(), open[node]));
    model.addBoolOr(choices);
    safe.put(arc, backups);
  }

  private Literal all(List<Literal> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    BoolVar all = model.newBoolVar("");
    model.addBoolAnd(parts).onlyEnforceIf(all);
    model.addBoolOr(parts.stream().map(Literal::not).collect(toList())).onlyEnforceIf(all.not());
    return all;
  }

  /**
   * Reads a solution. Open nodes get marked backups.
   *
   * @param value what the solution says of a literal
   * @param backup gives a node's backup arc, or none, for its primary arc
   */
  Entries read(Predicate<Literal> value, IntUnaryOperator backup) {
    Entries entries = new Entries(network);
    for (int node : nodes) {
      int arc = arcsFrom(node).filter(one -> value.test(primary[one])).findFirst().orElseThrow();
      entries.setPrimary(node, arc);
      entries.setBackup(node, backup.applyAsInt(arc));
    }
    entries.protectAll();
    return entries;
  }

  /** Has the solver start from these primary entries, in the model or in a copy of it. */
  void hint(CpModel target, Entries entries) {
    for (int node : nodes) {
      arcsFrom(node).forEach(arc -> target.addHint(primary[arc], entries.primary(node) == arc));
    }
  }
}
