package org.sidestep.engine.ftlbr;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.sidestep.engine.model.MinHeap;
import org.sidestep.engine.model.Network;

/**
 * Cheapest paths and Suurballe's cheapest disjoint pairs, under weights that change with every
 * request. It reuses its arrays, and so belongs to one thread. An infinite weight bars an arc.
 */
final class PathSearch {
  private final Network network;
  private final Ledger ledger;
  private final MinHeap frontier;
  private final double[] distance;
  private final double[] potential;
  private final long[] width;
  private final int[] reachedBy;
  private final int[] firstPathInto;

  PathSearch(Network network, Ledger ledger) {
    this.network = network;
    this.ledger = ledger;
    frontier = new MinHeap(2 * network.nodeCount());
    distance = new double[2 * network.nodeCount()];
    reachedBy = new int[distance.length];
    potential = new double[network.nodeCount()];
    width = new long[network.nodeCount()];
    firstPathInto = new int[network.nodeCount()];
  }

  /** The cheapest path, and of equal ones the widest; no arcs if there is none. */
  int[] shortest(int source, int target, IntToDoubleFunction weight) {
    start(source);
    width[source] = Long.MAX_VALUE;
    for (int node = next(); node != target; node = next()) {
      if (node == Network.NONE) {
        return new int[0];
      }
      for (int i = 0; i < network.degree(node); i++) {
        int arc = network.arcFrom(node, i);
        int head = network.head(arc);
        if (distance[head] <= distance[node]) {
          continue;
        }
        double through =
            Math.max(Math.nextUp(distance[node]), distance[node] + weight.applyAsDouble(arc));
        long room = Math.min(width[node], ledger.residual(arc));
        if (relax(head, through, arc) || (through == distance[head] && room > width[head])) {
          reachedBy[head] = arc;
          width[head] = room;
        }
      }
    }
    int hops = 0;
    for (int node = target; node != source; node = network.tail(reachedBy[node])) {
      hops++;
    }
    int[] path = new int[hops];
    for (int node = target; node != source; node = network.tail(reachedBy[node])) {
      path[--hops] = reachedBy[node];
    }
    return path;
  }

  /**
   * The two paths of the cheapest pair that shares no link or, if so asked, no transit node; none
   * if there is no such pair. It must directly follow the {@link #shortest} that found {@code
   * first}.
   */
  List<int[]> disjointPair(int[] first, double[] weights, boolean byNode) {
    int source = network.tail(first[0]);
    int target = network.head(first[first.length - 1]);
    for (int node = 0; node < potential.length; node++) {
      potential[node] = Math.min(distance[node], distance[target]);
    }
    Arrays.fill(firstPathInto, Network.NONE);
    BitSet used = new BitSet(weights.length);
    for (int arc : first) {
      firstPathInto[network.head(arc)] = arc;
      used.set(arc);
    }
    if (!searchResidual(source, target, weights, byNode, used)) {
      return List.of();
    }
    for (int state = entry(target); state != exit(source); ) {
      int arc = reachedBy[state];
      if (arc == Network.NONE) {
        state ^= 1;
      } else {
        boolean cancels = state == exit(network.tail(arc));
        used.set(arc, !cancels);
        state = cancels ? entry(network.head(arc)) : exit(network.tail(arc));
      }
    }
    return List.of(take(used, source, target), take(used, source, target));
  }

  /**
   * Searches the graph in which each node is an entry and an exit, and the first path runs
   * backwards.
   */
  private boolean searchResidual(
      int source, int target, double[] weights, boolean byNode, BitSet used) {
    start(exit(source));
    for (int state = next(); state != entry(target); state = next()) {
      if (state == Network.NONE) {
        return false;
      }
      int node = state / 2;
      int into = firstPathInto[node];
      if (state == entry(node)) {
        if (into != Network.NONE) {
          relax(exit(network.tail(into)), distance[state], into);
        }
        if (into == Network.NONE || !byNode) {
          relax(exit(node), distance[state], Network.NONE);
        }
        continue;
      }
      if (into != Network.NONE) {
        relax(entry(node), distance[state], Network.NONE);
      }
      for (int i = 0; i < network.degree(node); i++) {
        int arc = network.arcFrom(node, i);
        if (!used.get(arc) && !used.get(Network.reverse(arc))) {
          double reduced = weights[arc] + potential[node] - potential[network.head(arc)];
          relax(entry(network.head(arc)), distance[state] + Math.max(0, reduced), arc);
        }
      }
    }
    return true;
  }

  /** Takes one path out of a flow, without any cycle that rounding has left in it. */
  private int[] take(BitSet flow, int source, int target) {
    int[] path = new int[network.nodeCount()];
    int hops = 0;
    for (int node = source; node != target; ) {
      int i = 0;
      while (!flow.get(network.arcFrom(node, i))) {
        i++;
      }
      int arc = network.arcFrom(node, i);
      flow.clear(arc);
      path[hops++] = arc;
      node = network.head(arc);
      for (int hop = 0; hop < hops; hop++) {
        hops = network.tail(path[hop]) == node ? hop : hops;
      }
    }
    return Arrays.copyOf(path, hops);
  }

  private void start(int state) {
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    frontier.clear();
    relax(state, 0, Network.NONE);
  }

  private int next() {
    return frontier.isEmpty() ? Network.NONE : frontier.poll();
  }

  private boolean relax(int state, double through, int arc) {
    if (through >= distance[state]) {
      return false;
    }
    distance[state] = through;
    reachedBy[state] = arc;
    frontier.offer(state, through);
    return true;
  }

  private static int entry(int node) {
    return 2 * node;
  }

  private static int exit(int node) {
    return 2 * node + 1;
  }
}
