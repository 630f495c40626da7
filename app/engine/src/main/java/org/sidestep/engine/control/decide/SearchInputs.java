package org.sidestep.engine.control.decide;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.telemetry.TrafficMatrix;

/**
 * What a scheme's own search depends on, as a set of digests. A plan stays good while its set holds
 * all of the present one. So what fails causes no new search, even across a restart, and what is
 * added or changed does.
 */
final class SearchInputs {
  private static final double ASSUMED_RATE = 1e6;

  private SearchInputs() {}

  static ImmutableSet<String> of(Fabric fabric, Settings settings) {
    List<Object> facts = new ArrayList<>(List.of(settings.scheme(), settings.protection()));
    Network network = fabric.network();
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      facts.add(
          List.of(
              fabric.start(arc),
              fabric.start(Network.reverse(arc)),
              network.cost(arc),
              network.capacity(arc),
              new TreeSet<>(network.links().get(Network.linkOf(arc)).srlgs())));
    }
    facts.add(
        Lists.transform(settings.demands().all(), d -> List.of(d.source(), d.target(), d.rate())));
    if (settings.demands().all().isEmpty()) {
      TrafficMatrix.edgeSwitches(fabric).forEach(node -> facts.add(node.dpid().orElseThrow()));
    } else {
      network.nodes().forEach(node -> facts.add(List.of(node.id(), node.dpid().orElseThrow())));
    }
    return facts.stream()
        .map(fact -> Hashing.farmHashFingerprint64().hashString(fact.toString(), UTF_8).toString())
        .collect(toImmutableSet());
  }

  /** The configured demands, or else the same rate between all switches that have edge ports. */
  static Demands demands(Fabric fabric, Settings settings) {
    if (!settings.demands().all().isEmpty()) {
      return settings.demands();
    }
    List<Node> edges = TrafficMatrix.edgeSwitches(fabric);
    return Demands.of(
        Lists.transform(
            Lists.cartesianProduct(edges, edges),
            pair -> Demand.of(pair.get(0).id(), pair.get(1).id(), ASSUMED_RATE)));
  }
}
