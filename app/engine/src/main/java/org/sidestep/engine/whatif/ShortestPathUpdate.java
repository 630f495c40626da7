package org.sidestep.engine.whatif;

import java.util.Arrays;
import java.util.BitSet;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.MinHeap;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables.Column;
import org.sidestep.engine.protect.Tree;
import org.sidestep.engine.sbr.Sbr;

/**
 * Moves traffic to the shortest paths that a failure leaves. Paths that did not use its links stay,
 * so Dijkstra's search runs only among the <em>orphans</em>, the nodes whose paths did. It breaks
 * ties as {@link Sbr} does. Its arrays are reused.
 */
final class ShortestPathUpdate {
  private final PrimaryLoads traffic;
  private final Network network;
  private final double[][] normalDistance;

  /** By destination, what each node sends on in the normal state. */
  private final double[][] normalRate;

  /** By link, the destinations whose trees hold it. */
  private final BitSet[] users;

  private final BitSet affected = new BitSet();
  private final MinHeap frontier;
  private final boolean[] isOrphan;
  private final int[] orphans;
  private final int[] settled;
  private final int[] newPrimary;
  private final double[] distance;
  private final double[] carried;
  private int orphanCount;

  ShortestPathUpdate(PrimaryLoads traffic) {
    this.traffic = traffic;
    network = traffic.network;
    int nodes = network.nodeCount();
    normalDistance = new double[nodes][];
    normalRate = new double[nodes][];
    users = new BitSet[network.linkCount()];
    Arrays.setAll(users, link -> new BitSet());
    for (int to : traffic.destinations) {
      Tree tree = traffic.towards(to).tree();
      double[] known = new double[nodes];
      for (int rank = 1; rank < tree.size(); rank++) {
        int arc = traffic.tables.primary(tree.node(rank), to);
        known[tree.node(rank)] = Sbr.farther(known[network.head(arc)], network.cost(arc));
      }
      normalDistance[to] = known;
      normalRate[to] = traffic.rates[to].clone();
      for (int rank = tree.size() - 1; rank > 0; rank--) {
        int arc = traffic.tables.primary(tree.node(rank), to);
        normalRate[to][network.head(arc)] += normalRate[to][tree.node(rank)];
        users[Network.linkOf(arc)].set(to);
      }
    }
    frontier = new MinHeap(nodes);
    isOrphan = new boolean[nodes];
    orphans = new int[nodes];
    settled = new int[nodes];
    newPrimary = new int[nodes];
    distance = new double[nodes];
    carried = new double[nodes];
  }

  void apply(Failure failure, ImpactSums tally) {
    affected.clear();
    failure.links().forEach(link -> affected.or(users[link]));
    for (int to = affected.nextSetBit(0); to >= 0; to = affected.nextSetBit(to + 1)) {
      findOrphans(to, failure);
      move(to, search(to, failure), tally);
    }
  }

  private void findOrphans(int to, Failure failure) {
    while (orphanCount > 0) {
      isOrphan[orphans[--orphanCount]] = false;
    }
    Tree tree = traffic.towards(to).tree();
    for (int i = 0; i < 2 * failure.linkCount(); i++) {
      int arc = 2 * failure.linkAt(i / 2) + i % 2;
      int cut = network.tail(arc);
      if (traffic.tables.primary(cut, to) == arc) {
        for (int rank = tree.rank(cut); rank < tree.end(cut); rank++) {
          int node = tree.node(rank);
          if (!isOrphan[node]) {
            isOrphan[node] = true;
            orphans[orphanCount++] = node;
            distance[node] = Double.POSITIVE_INFINITY;
          }
        }
      }
    }
  }

  /** Returns how many orphans have found a path. */
  private int search(int to, Failure failure) {
    for (int o = 0; o < orphanCount; o++) {
      int node = orphans[o];
      for (int i = 0; i < network.degree(node); i++) {
        int arc = network.arcFrom(node, i);
        if (!isOrphan[network.head(arc)] && !failure.blocks(arc)) {
          offer(arc, normalDistance[to][network.head(arc)]);
        }
      }
    }
    int count = 0;
    while (!frontier.isEmpty()) {
      int node = frontier.poll();
      settled[count++] = node;
      for (int i = 0; i < network.degree(node); i++) {
        int arc = network.arcFrom(node, i);
        if (isOrphan[network.head(arc)] && !failure.blocks(arc)) {
          offer(Network.reverse(arc), distance[node]);
        }
      }
    }
    return count;
  }

  private void offer(int arc, double beyond) {
    int node = network.tail(arc);
    double through = Sbr.farther(beyond, network.cost(arc));
    if (through < distance[node]) {
      distance[node] = through;
      newPrimary[node] = arc;
      frontier.offer(node, through);
    } else if (through == distance[node] && arc < newPrimary[node]) {
      newPrimary[node] = arc;
    }
  }

  private void move(int to, int settledCount, ImpactSums tally) {
    Column column = traffic.tables.column(to);
    double[] rates = traffic.rates[to];
    for (int o = 0; o < orphanCount; o++) {
      int node = orphans[o];
      carried[node] = rates[node];
      int was = column.primary(node);
      if (isOrphan[network.head(was)]) {
        tally.loads[was] -= normalRate[to][node];
      } else {
        addAlongPrimary(column, node, -normalRate[to][node], tally.loads);
      }
      if (rates[node] > 0) {
        tally.moved(node, to, distance[node]);
      }
    }
    for (int s = settledCount - 1; s >= 0; s--) {
      int node = settled[s];
      int next = network.head(newPrimary[node]);
      tally.loads[newPrimary[node]] += carried[node];
      if (isOrphan[next]) {
        carried[next] += carried[node];
      } else {
        addAlongPrimary(column, next, carried[node], tally.loads);
      }
    }
  }

  private void addAlongPrimary(Column column, int from, double rate, double[] loads) {
    for (int arc = column.primary(from);
        arc != Network.NONE;
        arc = column.primary(network.head(arc))) {
      loads[arc] += rate;
    }
  }
}
