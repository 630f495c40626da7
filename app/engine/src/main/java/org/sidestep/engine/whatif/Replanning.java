package org.sidestep.engine.whatif;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Tree;
import org.sidestep.engine.protect.TreeTraffic;

/** How the controller routes once it knows of a failure. */
public final class Replanning {
  private final Function<PrimaryLoads, BiConsumer<Failure, ImpactSums>> start;

  private Replanning(Function<PrimaryLoads, BiConsumer<Failure, ImpactSums>> start) {
    this.start = start;
  }

  /**
   * By any scheme. It is called once for each failure, with the same nodes in the same order and
   * the links that are left.
   */
  public static Replanning by(Function<Network, RoutingTables> scheme) {
    return new Replanning(traffic -> (failure, tally) -> replan(traffic, scheme, failure, tally));
  }

  /**
   * As {@code by(Sbr::tables)}, but it searches only the subtrees that a failure cuts off. The
   * tables that the question is about must be that scheme's too.
   */
  public static Replanning shortestPaths() {
    return new Replanning(traffic -> new ShortestPathUpdate(traffic)::apply);
  }

  /** What moves this traffic for one failure after another, on one thread. */
  BiConsumer<Failure, ImpactSums> start(PrimaryLoads traffic) {
    return start.apply(traffic);
  }

  private static void replan(
      PrimaryLoads traffic,
      Function<Network, RoutingTables> scheme,
      Failure failure,
      ImpactSums tally) {
    Network whole = traffic.network;
    int[] kept = IntStream.range(0, tally.loads.length).filter(a -> !failure.blocks(a)).toArray();
    Network left = failure.whatIsLeft(whole);
    RoutingTables tables = scheme.apply(left);
    double[] loads = new double[kept.length];
    for (int to : traffic.destinations) {
      TreeTraffic after = new TreeTraffic(left, to, tables.column(to), traffic.rates[to]);
      after.addTo(loads);
      Tree before = traffic.towards(to).tree();
      boolean[] moved = new boolean[whole.nodeCount()];
      for (int rank = 1; rank < before.size(); rank++) {
        int from = before.node(rank);
        int was = traffic.tables.primary(from, to);
        int now = tables.primary(from, to);
        moved[from] = now == Network.NONE || kept[now] != was || moved[whole.head(was)];
        if (moved[from] && traffic.rates[to][from] > 0) {
          tally.moved(
              from, to, now == Network.NONE ? Double.POSITIVE_INFINITY : after.tree().cost(from));
        }
      }
    }
    Arrays.fill(tally.loads, 0);
    for (int arc = 0; arc < kept.length; arc++) {
      tally.loads[kept[arc]] = loads[arc];
    }
  }
}
