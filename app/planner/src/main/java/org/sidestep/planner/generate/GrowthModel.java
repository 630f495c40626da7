package org.sidestep.planner.generate;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Sets;
import com.google.common.graph.GraphBuilder;
import com.google.common.graph.MutableGraph;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/**
 * The two router-level models of the BRITE generator, at two links per node. Nodes join one at a
 * time, and each links to two that came before it. Both models give a simple graph that has no
 * bridge, with unit costs. O(n^2).
 */
public enum GrowthModel {
  /**
   * Nodes lie at random in a square, and prefer near neighbours: the odds fall as exp(-d / 0.2L),
   * where L is the diagonal. The first two nodes choose last, among all the others.
   */
  WAXMAN,

  /** Growth starts from a triangle, and a node's odds of being chosen are its degree. */
  BARABASI_ALBERT;

  private static final int LINKS_PER_NODE = 2;
  private static final double WAXMAN_REACH = 0.2 * Math.sqrt(2);

  /** Grows a network of at least three nodes, named from {@code 1} up. */
  public Network grow(int nodes, Random random) {
    checkArgument(nodes > LINKS_PER_NODE, "%s nodes are too few", nodes);
    MutableGraph<Integer> graph = GraphBuilder.undirected().build();
    Network.Builder network = Network.builder();
    for (int node = 0; node < nodes; node++) {
      graph.addNode(node);
      network.add(Node.named(name(node)));
    }
    Growth growth = new Growth(graph, network, random);
    if (this == WAXMAN) {
      double[] x = random.doubles(nodes).toArray();
      double[] y = random.doubles(nodes).toArray();
      for (int turn = LINKS_PER_NODE; turn < nodes + LINKS_PER_NODE; turn++) {
        int node = turn % nodes;
        growth.attach(
            node, Math.min(turn, nodes), other -> nearness(x[node] - x[other], y[node] - y[other]));
      }
    } else {
      for (int node = 1; node < nodes; node++) {
        growth.attach(node, node, other -> Math.max(1, graph.degree(other)));
      }
    }
    return network.build();
  }

  private static double nearness(double dx, double dy) {
    return StrictMath.exp(-Math.sqrt(dx * dx + dy * dy) / WAXMAN_REACH);
  }

  private static String name(int node) {
    return Integer.toString(node + 1);
  }

  private static final class Growth {
    private final MutableGraph<Integer> graph;
    private final Network.Builder network;
    private final Random random;

    Growth(MutableGraph<Integer> graph, Network.Builder network, Random random) {
      this.graph = graph;
      this.network = network;
      this.random = random;
    }

    /** Links a node to two new neighbours among the first {@code candidates}, if there are two. */
    void attach(int node, int candidates, IntToDoubleFunction weight) {
      double[] odds = IntStream.range(0, candidates).mapToDouble(weight).toArray();
      for (int other : Sets.union(Set.of(node), graph.adjacentNodes(node))) {
        if (other < candidates) {
          odds[other] = 0;
        }
      }
      for (int i = 0; i < LINKS_PER_NODE; i++) {
        int other = draw(odds);
        if (other != Network.NONE) {
          odds[other] = 0;
          graph.putEdge(node, other);
          network.add(
              Link.builder(name(node) + "-" + name(other), name(node), name(other)).build());
        }
      }
    }

    private int draw(double[] odds) {
      double left = random.nextDouble() * Arrays.stream(odds).sum();
      int drawn = Network.NONE;
      for (int i = 0; i < odds.length && left >= 0; i++) {
        if (odds[i] > 0) {
          drawn = i;
          left -= odds[i];
        }
      }
      return drawn;
    }
  }
}
