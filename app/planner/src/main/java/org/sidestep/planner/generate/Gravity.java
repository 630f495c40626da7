package org.sidestep.planner.generate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Network;

/** A gravity model: two nodes exchange traffic in proportion to the product of their sizes. */
public final class Gravity {
  private Gravity() {}

  /**
   * Shares a total among the ordered pairs that a path joins. A node sends in proportion to the
   * capacity that leaves it and receives in proportion to that which enters it. If any capacity is
   * unknown, all links count alike.
   */
  public static Demands demands(Network network, Bandwidth total, Consumer<String> warnings) {
    int nodes = network.nodeCount();
    int arcs = 2 * network.linkCount();
    boolean known =
        IntStream.range(0, arcs).mapToDouble(network::capacity).allMatch(Double::isFinite);
    if (!known) {
      warnings.accept("not every link has a capacity, so a node's gravity is its number of links");
    }
    double[] out = new double[nodes];
    double[] in = new double[nodes];
    for (int arc = 0; arc < arcs; arc++) {
      out[network.tail(arc)] += known ? network.capacity(arc) : 1;
      in[network.head(arc)] += known ? network.capacity(arc) : 1;
    }
    double size = Arrays.stream(out).sum();
    Components components = Components.of(network);
    List<Demand> shares = new ArrayList<>();
    for (int source = 0; source < nodes; source++) {
      for (int target = 0; target < nodes; target++) {
        if (source != target && components.connected(source, target)) {
          shares.add(
              Demand.of(
                  network.nodes().get(source).id(),
                  network.nodes().get(target).id(),
                  (out[source] / size) * (in[target] / size)));
        }
      }
    }
    return Demands.of(shares)
        .scaled(total.bitsPerSecond() / shares.stream().mapToDouble(Demand::rate).sum());
  }
}
