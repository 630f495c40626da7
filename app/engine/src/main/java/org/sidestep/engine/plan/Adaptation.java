package org.sidestep.engine.plan;

import static org.sidestep.engine.model.Network.NONE;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import org.sidestep.engine.balance.Entries;
import org.sidestep.engine.model.Avoidance;
import org.sidestep.engine.model.MinHeap;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;

/**
 * Lays a plan's tables over the present network. For each destination, in this order:
 *
 * <ol>
 *   <li>Primary paths that are whole stay.
 *   <li>Where a primary link is gone, the planned backup path becomes the primary one. Every new
 *       path is then a part of the path that its traffic took during the failure.
 *   <li>The nodes that are left join by the cheapest path, each with its planned subtree.
 *   <li>Backup entries that still work stay, and the others are made anew.
 * </ol>
 *
 * <p>What is avoided counts as gone, until the last two steps find no other path.
 */
final class Adaptation {
  private final RoutingTables plan;
  private final Matching matching;
  private final Avoidance avoidance;
  private final Reordering reordering;
  private final Network network;

  /** By planned position: the present one, or none. */
  private final int[] nodes;

  private final int[] links;

  Adaptation(RoutingTables plan, Matching matching, Avoidance avoidance) {
    this.matching = matching;
    this.avoidance = avoidance;
    this.plan = plan;
    reordering = new Reordering(matching);
    network = reordering.network;
    nodes = reordering.plannedNodes();
    links = reordering.plannedLinks();
  }

  RoutingTables tables(Protection protection) {
    List<RoutingTables.Column> columns = new ArrayList<>();
    for (int to = 0; to < nodes.length; to++) {
      if (nodes[to] != NONE) {
        Growth tree = new Growth(nodes[to]);
        tree.followPlan(to);
        columns.add(tree.finish());
      }
    }
    while (columns.size() < network.nodeCount()) {
      columns.add(new Growth(columns.size()).finish());
    }
    return reordering.restore(Protector.protect(new RoutingTables(network, columns), protection));
  }

  private int present(int arc, int to) {
    int link = arc == NONE ? NONE : links[Network.linkOf(arc)];
    return link == NONE
            || avoidance.bars(
                matching.present,
                matching.links[Network.linkOf(arc)] ^ (arc % 2),
                matching.nodes[to])
        ? NONE
        : 2 * link + arc % 2;
  }

  /** One destination's tree, as it grows from the root. */
  private final class Growth {
    private final Entries entries = new Entries(network);
    private final BitSet joined = new BitSet();

    /** Nodes that have joined, and whose neighbours have yet to hear of it. */
    private final Deque<Integer> fresh = new ArrayDeque<>();

    private final int[] planned = new int[network.nodeCount()];
    private final int[] cheapest = new int[network.nodeCount()];
    private final double[] distance = new double[network.nodeCount()];
    private final MinHeap frontier = new MinHeap(network.nodeCount());

    Growth(int destination) {
      Arrays.fill(planned, NONE);
      Arrays.fill(distance, Double.POSITIVE_INFINITY);
      distance[destination] = 0;
      joined.set(destination);
      fresh.add(destination);
    }

    void followPlan(int to) {
      for (int node = 0; node < nodes.length; node++) {
        if (nodes[node] != NONE) {
          planned[nodes[node]] = present(plan.primary(node, to), to);
          entries.setBackup(nodes[node], present(plan.backup(node, to), to));
        }
      }
      spread();
      for (int node = 0; node < nodes.length; node++) {
        if (nodes[node] != NONE && planned[nodes[node]] == NONE && !joined.get(nodes[node])) {
          promote(plan.backupPath(node, to), to);
        }
      }
    }

    /** Makes a path primary, if it reaches the tree before it meets a link that is gone. */
    private void promote(List<Integer> path, int to) {
      Deque<Integer> backwards = new ArrayDeque<>();
      for (int i = 0; i < path.size() && present(path.get(i), to) != NONE; i++) {
        int arc = present(path.get(i), to);
        backwards.push(arc);
        if (joined.get(network.head(arc))) {
          backwards.forEach(this::join);
          spread();
          return;
        }
      }
    }

    RoutingTables.Column finish() {
      for (spread(); !frontier.isEmpty(); spread()) {
        int node = frontier.poll();
        if (!joined.get(node)) {
          join(cheapest[node]);
        }
      }
      for (int node = joined.nextClearBit(0);
          node < planned.length;
          node = joined.nextClearBit(node + 1)) {
        entries.setBackup(node, NONE);
      }
      entries.protectAll();
      return entries.column();
    }

    private void join(int arc) {
      int node = network.tail(arc);
      entries.setPrimary(node, arc);
      distance[node] = network.cost(arc) + distance[network.head(arc)];
      joined.set(node);
      fresh.add(node);
    }

    /** Brings in the planned subtrees of the nodes that have joined, and makes the rest offers. */
    private void spread() {
      while (!fresh.isEmpty()) {
        int node = fresh.remove();
        for (int i = 0; i < network.degree(node); i++) {
          int arc = Network.reverse(network.arcFrom(node, i));
          int from = network.tail(arc);
          if (joined.get(from)) {
            continue;
          }
          if (planned[from] == arc) {
            join(arc);
          } else if (distance[node] + network.cost(arc) < distance[from]) {
            distance[from] = distance[node] + network.cost(arc);
            cheapest[from] = arc;
            frontier.offer(from, distance[from]);
          }
        }
      }
    }
  }
}
