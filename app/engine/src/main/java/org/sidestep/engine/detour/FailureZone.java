package org.sidestep.engine.detour;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.sbr.Sbr;

/**
 * The links that carry traffic displaced by a failure. The failure-state paper marks an interface
 * when it sends a b-flagged packet. Here a re-plan soon moves that traffic onto primary entries, so
 * the zone is found by comparing the tables with those that would hold if no link were down.
 */
public final class FailureZone {
  private FailureZone() {}

  /** The ports by which displaced traffic leaves. {@code down} are links that the fabric lacks. */
  public static ImmutableSet<SwitchPort> of(Fabric fabric, RoutingTables tables, List<Link> down) {
    if (down.isEmpty()) {
      return ImmutableSet.of();
    }
    Network network = fabric.network();
    RoutingTables intact = Sbr.tables(mended(network, down));
    int[] edges =
        IntStream.range(0, network.nodeCount())
            .filter(node -> !fabric.edgePorts(node).isEmpty())
            .toArray();
    BitSet zone = new BitSet();
    for (int to : edges) {
      for (int from : edges) {
        if (intact.primaryPath(from, to).stream()
            .anyMatch(arc -> Network.linkOf(arc) < down.size())) {
          tables.primaryPath(from, to).forEach(zone::set);
        }
      }
    }
    return zone.stream().mapToObj(fabric::start).collect(toImmutableSet());
  }

  /** The down links come first, so a path that ties with one of theirs counts as displaced. */
  private static Network mended(Network network, List<Link> down) {
    Network.Builder mended = Network.builder();
    network.nodes().forEach(mended::add);
    down.stream()
        .flatMap(link -> Stream.of(link.source(), link.target()))
        .distinct()
        .filter(id -> network.nodeIndex(id) == Network.NONE)
        .forEach(id -> mended.add(Node.named(id)));
    down.forEach(mended::add);
    network.links().forEach(mended::add);
    return mended.build();
  }
}
