package org.sidestep.engine.sbr;

import java.util.Arrays;
import org.sidestep.engine.model.Network;

/** A network's arcs in flat arrays, ordered by tail, for the inner loops. */
final class Arcs {
  /** A node's arcs lie from its entry here up to the next node's. */
  final int[] first;

  final int[] arc;
  final int[] tail;
  final int[] head;

  /** The cost from the head back to the tail. */
  final double[] costBack;

  /** The place of the head's other arc if the head has just two links, and otherwise NONE. */
  final int[] onward;

  /** Whether all arcs cost the same, as in a topology that gives no costs. Hops then decide. */
  final boolean uniform;

  Arcs(Network network) {
    first = new int[network.nodeCount() + 1];
    arc = new int[2 * network.linkCount()];
    for (int node = 0; node < network.nodeCount(); node++) {
      first[node + 1] = first[node] + network.degree(node);
      for (int i = 0; i < network.degree(node); i++) {
        arc[first[node] + i] = network.arcFrom(node, i);
      }
    }
    tail = Arrays.stream(arc).map(network::tail).toArray();
    head = Arrays.stream(arc).map(network::head).toArray();
    costBack = Arrays.stream(arc).map(Network::reverse).mapToDouble(network::cost).toArray();
    onward = new int[arc.length];
    for (int i = 0; i < arc.length; i++) {
      int next = first[head[i]] + (arc[first[head[i]]] == Network.reverse(arc[i]) ? 1 : 0);
      onward[i] = network.degree(head[i]) == 2 ? next : Network.NONE;
    }
    uniform = Arrays.stream(costBack).allMatch(cost -> cost == costBack[0]);
  }
}
