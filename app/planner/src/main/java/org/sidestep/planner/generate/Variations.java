package org.sidestep.planner.generate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;

/** Random changes to a network, each of which gives a new one. */
public final class Variations {
  private Variations() {}

  /** Gives each link a whole cost from {@code min} to {@code max}, the same in both directions. */
  public static Network withRandomCosts(Network network, int min, int max, Random random) {
    List<Link> links = new ArrayList<>();
    for (Link link : network.links()) {
      int cost = min + random.nextInt(max - min + 1);
      links.add(
          link.toBuilder()
              .forward(Direction.of(cost, link.forward().capacity()))
              .reverse(Direction.of(cost, link.reverse().capacity()))
              .build());
    }
    return withLinks(network, links);
  }

  /**
   * Removes links in random order until {@code target} are left, but none that is a bridge or whose
   * loss would make one. More are left if no other can go. O(m^2).
   */
  public static Network thinned(Network network, int target, Random random) {
    List<Link> order = new ArrayList<>(network.links());
    Collections.shuffle(order, random);
    int bridges = Bridges.of(network).cardinality();
    Network thin = network;
    for (int i = 0; i < order.size() && thin.linkCount() > target; i++) {
      List<Link> rest = new ArrayList<>(thin.links());
      rest.remove(order.get(i));
      Network candidate = withLinks(network, rest);
      if (Bridges.of(candidate).cardinality() == bridges) {
        thin = candidate;
      }
    }
    return thin;
  }

  private static Network withLinks(Network network, List<Link> links) {
    Network.Builder changed = Network.builder();
    network.nodes().forEach(changed::add);
    links.forEach(changed::add);
    return changed.build();
  }
}
