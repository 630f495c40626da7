package org.sidestep.engine.depr;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.sidestep.engine.model.Network;

/**
 * The exploration region of a congested link: the paths of up to four hops from its reacting node.
 */
final class Region {
  private static final int MAX_HOPS = 4;

  private final Network network;
  private final IntPredicate usable;
  private final BitSet barred = new BitSet();
  private final List<Integer> trail = new ArrayList<>();
  private final List<List<Integer>> found = new ArrayList<>();

  private Region(Network network, IntPredicate usable) {
    this.network = network;
    this.usable = usable;
  }

  /**
   * The paths round a stretch of a path over usable arcs. They touch the path only at their two
   * ends.
   */
  static List<List<Integer>> waysRound(
      Network network, List<Integer> path, int from, int to, IntPredicate usable) {
    Region region = new Region(network, arc -> !path.contains(arc) && usable.test(arc));
    region.barred.set(network.tail(path.get(0)));
    path.forEach(arc -> region.barred.set(network.head(arc)));
    region.explore(network.tail(path.get(from)), network.head(path.get(to - 1)));
    return region.found;
  }

  private void explore(int node, int end) {
    for (int i = 0; i < network.degree(node); i++) {
      int arc = network.arcFrom(node, i);
      int next = network.head(arc);
      boolean onward = !barred.get(next) && trail.size() + 1 < MAX_HOPS;
      if ((next == end || onward) && usable.test(arc)) {
        trail.add(arc);
        if (next == end) {
          found.add(List.copyOf(trail));
        } else {
          barred.set(next);
          explore(next, end);
          barred.clear(next);
        }
        trail.remove(trail.size() - 1);
      }
    }
  }
}
