package org.sidestep.engine.balance;

import static java.util.Objects.requireNonNull;
import static org.sidestep.engine.model.Network.NONE;

import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables.Column;
import org.sidestep.engine.protect.Protector;

/**
 * Tries moves on a copy of one destination's entries, and repairs the backups that they spoil.
 * Under link protection it looks only at the nodes whose traffic moves.
 *
 * <p>An instance serves one thread. Only {@link #keep} writes to the routing.
 */
final class Trial {
  /** The work of a move before any load is looked at. */
  private static final int OVERHEAD = 4;

  /** The work of finding one node's repair. */
  private static final int REPAIR = 20;

  final Change change;
  final SparseSums gains;

  /** What the move adds to the number of marked entries. */
  int marks;

  private final SearchState routing;
  private final Network network;
  private final SearchConstraints limits;
  private final @Nullable Protector protector;
  private final Shifts shifts;
  private final Entries after;
  private final double[] flows;
  private final SparseSums touched;
  private final SparseSums moved;
  private final int[] queue;
  private final IntConsumer touchUpwards = this::touchUpwards;
  private final IntToDoubleFunction rank = this::rank;
  private int destination = NONE;
  private Entries before;
  private @Nullable Column column;
  private long salt;

  Trial(SearchState routing, SearchConstraints limits) {
    Problem problem = routing.problem;
    this.routing = routing;
    this.limits = limits;
    network = problem.network();
    protector =
        problem.protection() == Protection.LINK
            ? null
            : new Protector(network, problem.protection());
    change = new Change(2 * network.linkCount());
    gains = new SparseSums(2 * network.linkCount());
    shifts = new Shifts(problem, change);
    after = new Entries(network);
    before = after;
    flows = new double[network.nodeCount()];
    touched = new SparseSums(network.nodeCount());
    moved = new SparseSums(network.nodeCount());
    queue = new int[network.nodeCount()];
  }

  /** Makes the next move start from a new copy, as it must once another trial has kept one. */
  void forget() {
    destination = NONE;
  }

  /** Tries a move instead of the last, and returns whether it is allowed and changes anything. */
  boolean attempt(Move move) {
    start(move.destination);
    salt = move.salt;
    int node = network.tail(move.arc);
    if (before.primary[node] == NONE || before.primary[node] == move.arc) {
      return false;
    }
    if (!(move.kind == Move.Kind.BACKUP ? setBackup(node, move.arc) : setPrimary(node, move))) {
      return false;
    }
    if (protector == null) {
      compareTouched();
    } else {
      compareWhole();
    }
    return true;
  }

  /** Tries other entries altogether, which must protect what can be. */
  void attempt(int to, Entries other) {
    start(to);
    after.copy(other);
    System.arraycopy(other.flows(routing.problem.rates[to]), 0, flows, 0, flows.length);
    for (int node = 0; node < flows.length; node++) {
      touched.add(node, 0);
    }
    compareWhole();
  }

  /** Makes the move that was last tried. */
  void keep() {
    copyTouched(after, flows, before, routing.flows[destination]);
    if (protector != null) {
      routing.columns[destination] = requireNonNull(column);
    }
    routing.loads.apply(change, 1);
    routing.marks += marks;
  }

  private void start(int to) {
    if (to == destination) {
      copyTouched(before, routing.flows[to], after, flows);
    } else {
      destination = to;
      before = routing.entries[to];
      after.copy(before);
      System.arraycopy(routing.flows[to], 0, flows, 0, flows.length);
      touched.clear();
    }
    moved.clear();
    change.clear();
    change.work += OVERHEAD;
  }

  private void copyTouched(Entries from, double[] fromFlows, Entries to, double[] toFlows) {
    for (int i = 0; i < touched.size(); i++) {
      int node = touched.key(i);
      to.setPrimary(node, from.primary[node]);
      to.setBackup(node, from.backup[node]);
      toFlows[node] = fromFlows[node];
    }
    touched.clear();
  }

  private boolean setBackup(int node, int arc) {
    if (before.backup[node] == arc) {
      return false;
    }
    touchUpwards(node);
    after.backup[node] = arc;
    if (!after.isProtected(node)) {
      return false;
    }
    repairUpwards(after.parent[node], NONE);
    return true;
  }

  private boolean setPrimary(int node, Move move) {
    int parent = network.head(move.arc);
    if (before.isWithin(parent, node)) {
      return false;
    }
    double longer = network.cost(move.arc) + before.distance(parent) - before.distance(node);
    int size = before.subtree(node, queue);
    change.work += size;
    for (int i = 0; i < size; i++) {
      if (longer > 0 && !limits.allows(queue[i], destination, before.distance(queue[i]) + longer)) {
        return false;
      }
      moved.add(queue[i], 1);
    }
    carry(before.parent[node], -flows[node]);
    carry(parent, flows[node]);
    touched.add(node, 0);
    after.setPrimary(node, move.arc);
    if (move.kind == Move.Kind.SWAP || after.backup[node] == move.arc) {
      after.backup[node] = before.primary[node];
    }
    repairUpwards(before.parent[node], node);
    repairUpwards(node, NONE);
    for (int i = 0; i < size; i++) {
      touchBackupsAt(moved.key(i));
    }
    return true;
  }

  private void carry(int from, double flow) {
    for (int at = from; after.primary[at] != NONE; at = after.parent[at]) {
      touched.add(at, 0);
      flows[at] += flow;
    }
  }

  /**
   * Repairs the backup of a node and those above it, up to the first that is also above {@code
   * other}.
   */
  private void repairUpwards(int from, int other) {
    for (int at = from; after.primary[at] != NONE; at = after.parent[at]) {
      if (other != NONE && after.isWithin(other, at)) {
        return;
      }
      // A node without a backup lies behind a bridge, which no move changes.
      if (after.backup[at] != NONE && !after.isProtected(at)) {
        after.protect(at, rank, queue, touchUpwards);
      }
    }
  }

  /** A moved node's own backup path may change, and so may those that end at it. */
  private void touchBackupsAt(int node) {
    touched.add(node, 0);
    for (int i = 0; i < network.degree(node); i++) {
      int arc = network.arcFrom(node, i);
      int neighbour = network.head(arc);
      if (after.backup[neighbour] == Network.reverse(arc) && moved.sum(neighbour) == 0) {
        touchUpwards(neighbour);
      }
    }
  }

  private void touchUpwards(int from) {
    for (int at = from; after.primary[at] != NONE; at = after.parent[at]) {
      touched.add(at, 0);
    }
  }

  /** Prefers short paths, but not always the same one. */
  private double rank(int arc) {
    double chance = (((salt + arc) * 0x9e3779b97f4a7c15L) >>> 11) * 0x1p-53;
    return (network.cost(arc) + after.distance(network.head(arc))) * (1 + chance);
  }

  private void compareTouched() {
    marks = 0;
    change.work += touched.size();
    for (int i = 0; i < touched.size(); i++) {
      int node = touched.key(i);
      marks += (after.isMarked(node) ? 1 : 0) - (before.isMarked(node) ? 1 : 0);
      double flow = routing.flows[destination][node];
      if (flow != flows[node] || (flow != 0 && isDivertedOtherwise(node))) {
        shifts.replace(node, before, flow, after, flows[node]);
      }
    }
  }

  /** Whether the loss of a node's link would move its traffic differently than before. */
  private boolean isDivertedOtherwise(int node) {
    if (before.primary[node] != after.primary[node]) {
      return true;
    }
    int at = node;
    for (boolean marked = true; marked; at = network.head(after.backup[at])) {
      marked = after.isMarked(at);
      if (after.backup[at] != before.backup[at] || marked != before.isMarked(at)) {
        return true;
      }
      if (after.backup[at] == NONE) {
        return moved.sum(node) != 0;
      }
    }
    return moved.sum(node) != moved.sum(at);
  }

  private void compareWhole() {
    Column old = protector == null ? before.column() : routing.columns[destination];
    Column tried = after.column();
    if (protector != null) {
      tried = protector.protect(destination, tried);
      change.work += (long) REPAIR * flows.length;
    }
    column = tried;
    marks = Score.marks(tried, flows.length) - Score.marks(old, flows.length);
    shifts.replace(old, routing.flows[destination], tried, flows);
  }
}
