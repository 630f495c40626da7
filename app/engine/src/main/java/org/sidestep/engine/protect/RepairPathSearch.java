package org.sidestep.engine.protect;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.MinHeap;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables.Column;

/**
 * Dijkstra's search for the cheapest path to a primary path, or to an earlier repair, that no
 * suspect touches. It stays among the nodes that the suspects may cut off, in arrays that are
 * reused.
 */
final class RepairPathSearch {
  /** An arc with this many labels gets another only if there is no other path. */
  private static final int CROWDED = 3;

  private final Network network;
  private final Suspects suspects;
  private final Labels labels;
  private final MinHeap frontier;
  private final double[] distance;
  private final int[] via;
  private final int[] reached;
  private int reachedCount;

  /** Dearer than any path. */
  private final double lastResort;

  private double best;
  private int lastArc;
  private @Nullable Repair joined;

  RepairPathSearch(Network network, Suspects suspects, Labels labels) {
    this.network = network;
    this.suspects = suspects;
    this.labels = labels;
    frontier = new MinHeap(network.nodeCount());
    distance = new double[network.nodeCount()];
    via = new int[network.nodeCount()];
    reached = new int[network.nodeCount()];
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    lastResort = 2 * IntStream.range(0, 2 * network.linkCount()).mapToDouble(network::cost).sum();
  }

  /**
   * The arcs of the path, last first; none if there is no path. It crosses an arc that some of the
   * suspects block only as a last resort.
   *
   * @param starting whether the first hop is the first of a repair, which needs no label
   */
  List<Integer> find(Column column, Tree tree, int from, boolean starting) {
    best = Double.POSITIVE_INFINITY;
    lastArc = Network.NONE;
    reach(from, 0, Network.NONE);
    while (!frontier.isEmpty()) {
      int node = frontier.poll();
      for (int i = 0; i < network.degree(node) && distance[node] < best; i++) {
        int arc = network.arcFrom(node, i);
        if (!suspects.allBlock(arc)) {
          relax(column, tree, arc, starting && node == from);
        }
      }
    }
    List<Integer> arcs = new ArrayList<>();
    for (int arc = lastArc; arc != Network.NONE; arc = via[network.tail(arc)]) {
      arcs.add(arc);
    }
    while (reachedCount > 0) {
      distance[reached[--reachedCount]] = Double.POSITIVE_INFINITY;
    }
    return arcs;
  }

  /** The earlier repair that the last path found runs into; null if it ends on a primary path. */
  @Nullable Repair joined() {
    return joined;
  }

  private void relax(Column column, Tree tree, int arc, boolean free) {
    int head = network.head(arc);
    double cost =
        distance[network.tail(arc)] + network.cost(arc) + (suspects.mayBlock(arc) ? lastResort : 0);
    if (suspects.spare(column, head)) {
      offer(cost + tree.cost(head), arc, null);
      return;
    }
    for (int label = 0; label < labels.count(arc); label++) {
      Repair onward = labels.onward(arc, label);
      offer(cost + costIfSpared(column, tree, onward), arc, onward);
    }
    if (free || labels.count(arc) < CROWDED) {
      reach(head, cost, arc);
    } else if (!labels.isFull(arc)) {
      reach(head, cost + lastResort * (labels.count(arc) - CROWDED + 1), arc);
    }
  }

  private double costIfSpared(Column column, Tree tree, Repair repair) {
    double cost = 0;
    int end = Network.NONE;
    for (Repair hop = repair; hop != null; hop = hop.then()) {
      if (suspects.mayBlock(hop.arc())) {
        return Double.POSITIVE_INFINITY;
      }
      cost += network.cost(hop.arc());
      end = network.head(hop.arc());
    }
    return suspects.spare(column, end) ? cost + tree.cost(end) : Double.POSITIVE_INFINITY;
  }

  private void offer(double cost, int arc, @Nullable Repair onward) {
    if (cost < best) {
      best = cost;
      lastArc = arc;
      joined = onward;
    }
  }

  private void reach(int node, double cost, int arc) {
    if (cost < distance[node]) {
      if (distance[node] == Double.POSITIVE_INFINITY) {
        reached[reachedCount++] = node;
      }
      distance[node] = cost;
      via[node] = arc;
      frontier.offer(node, cost);
    }
  }
}
