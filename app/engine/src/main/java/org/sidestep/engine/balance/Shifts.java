package org.sidestep.engine.balance;

import static org.sidestep.engine.model.Network.NONE;

import java.util.function.IntConsumer;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables.Column;

/** Lists in a {@link Change} where a destination's traffic moves when its entries change. */
final class Shifts {
  private final Problem problem;
  private final Network network;
  private final Change change;

  /** By node whose primary link is down: the traffic that gets as far as that. */
  private final SparseSums stopped;

  private double rate;
  private final IntConsumer carry = this::carry;

  Shifts(Problem problem, Change change) {
    this.problem = problem;
    this.change = change;
    network = problem.network();
    stopped = new SparseSums(network.nodeCount());
  }

  /** Compares two whole columns, under any protection. */
  void replace(Column before, double[] flowsBefore, Column after, double[] flowsAfter) {
    for (int node = 0; node < flowsAfter.length; node++) {
      if (after.primary(node) != NONE) {
        change.everywhere.add(before.primary(node), -flowsBefore[node]);
        change.everywhere.add(after.primary(node), flowsAfter[node]);
      }
    }
    for (int state = 0; state < problem.normalState(); state++) {
      divert(before, flowsBefore, problem.failures().get(state), -1);
      divert(after, flowsAfter, problem.failures().get(state), 1);
      change.close(state);
    }
    change.work += problem.normalState();
  }

  /** Compares one node's entries, under link protection. Its link's state is the only one. */
  void replace(int node, Entries before, double flowBefore, Entries after, double flowAfter) {
    if (before.primary[node] != after.primary[node] || flowBefore != flowAfter) {
      change.everywhere.add(before.primary[node], -flowBefore);
      change.everywhere.add(after.primary[node], flowAfter);
    }
    divert(before, node, -flowBefore);
    if (before.primary[node] != after.primary[node]) {
      change.close(Network.linkOf(before.primary[node]));
    }
    divert(after, node, flowAfter);
    change.close(Network.linkOf(after.primary[node]));
  }

  private void divert(Entries entries, int node, double flow) {
    for (int at = node; entries.primary[at] != NONE; at = entries.parent[at]) {
      change.pending.add(entries.primary[at], -flow);
    }
    if (entries.backup[node] == NONE) {
      return;
    }
    int at = node;
    for (boolean marked = true; marked; at = network.head(entries.backup[at])) {
      change.pending.add(entries.backup[at], flow);
      marked = entries.isMarked(at);
    }
    for (; entries.primary[at] != NONE; at = entries.parent[at]) {
      change.pending.add(entries.primary[at], flow);
    }
  }

  private void divert(Column column, double[] flows, Failure failure, int sign) {
    for (int i = 0; i < 2 * failure.linkCount(); i++) {
      int arc = 2 * failure.linkAt(i / 2) + i % 2;
      int node = network.tail(arc);
      if (column.primary(node) == arc) {
        stopped.add(node, flows[node]);
        int above = network.head(arc);
        while (column.primary(above) != NONE && !failure.blocks(column.primary(above))) {
          above = network.head(column.primary(above));
        }
        if (column.primary(above) != NONE) {
          stopped.add(above, -flows[node]);
        }
      }
    }
    for (int i = 0; i < stopped.size(); i++) {
      int node = stopped.key(i);
      rate = -sign * stopped.sum(node);
      column.follow(network, node, Failure.none(), carry);
      rate = -rate;
      column.follow(network, node, failure, carry);
    }
    stopped.clear();
  }

  private void carry(int arc) {
    change.pending.add(arc, rate);
  }
}
