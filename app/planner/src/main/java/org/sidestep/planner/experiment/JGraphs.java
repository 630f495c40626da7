package org.sidestep.planner.experiment;

import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.DirectedWeightedPseudograph;
import org.sidestep.engine.model.Network;

/** Networks as JGraphT sees them, for use as an oracle or a baseline. */
public final class JGraphs {
  private JGraphs() {}

  /** A graph whose vertices are the nodes' positions, with one weighted edge per arc. */
  public static Graph<Integer, DefaultWeightedEdge> of(Network network) {
    return without(network, Network.NONE);
  }

  /** The same, less both arcs of one link. */
  static Graph<Integer, DefaultWeightedEdge> without(Network network, int link) {
    Graph<Integer, DefaultWeightedEdge> graph =
        new DirectedWeightedPseudograph<>(DefaultWeightedEdge.class);
    IntStream.range(0, network.nodeCount()).forEach(graph::addVertex);
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      if (Network.linkOf(arc) != link) {
        graph.setEdgeWeight(graph.addEdge(network.tail(arc), network.head(arc)), network.cost(arc));
      }
    }
    return graph;
  }
}
