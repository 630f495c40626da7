package org.sidestep.engine.detour;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;

/**
 * The links that carry traffic displaced by a failure. The failure-state paper marks an interface
 * when it sends a b-flagged packet. Here a re-plan soon moves that traffic onto primary entries, so
 * the zone is found by comparing the tables with those that would hold if no link were down.
 */
public final class FailureZone {
  private FailureZone() {}

  /**
   * The ports by which displaced traffic leaves.
   *
   * @param intact the same scheme's tables for the fabric's nodes, in their order, and for its
   *     links with those that are down
   */
  public static ImmutableSet<SwitchPort> of(
      Fabric fabric, RoutingTables tables, RoutingTables intact) {
    Network network = fabric.network();
    List<Link> links = intact.network().links();
    BitSet down = new BitSet();
    IntStream.range(0, links.size())
        .filter(link -> network.linkIndex(links.get(link).id()) == Network.NONE)
        .forEach(down::set);
    int[] edges =
        IntStream.range(0, network.nodeCount())
            .filter(node -> !fabric.edgePorts(node).isEmpty())
            .toArray();
    BitSet zone = new BitSet();
    for (int to : edges) {
      for (int from : edges) {
        if (intact.primaryPath(from, to).stream().anyMatch(arc -> down.get(Network.linkOf(arc)))) {
          tables.primaryPath(from, to).forEach(zone::set);
        }
      }
    }
    return zone.stream().mapToObj(fabric::start).collect(toImmutableSet());
  }
}
