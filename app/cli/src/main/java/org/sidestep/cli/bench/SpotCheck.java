package org.sidestep.cli.bench;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.sidestep.api.LspClaims;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.LspVerifier;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;

/** Runs packets through the rules of a network that has too many pairs of hosts to try them all. */
final class SpotCheck {
  private static final int PAIRS = 2000;

  private final Fabric fabric;
  private final Collection<Lsp> lsps;
  private final SimulatedNetwork network;

  SpotCheck(Snapshot snapshot, Map<Dpid, SwitchRules> rules) {
    fabric = snapshot.view().fabric();
    lsps = snapshot.lsps().confirmed().values();
    network = new SimulatedNetwork(fabric, rules, Set.of());
  }

  /** Checks random pairs and every LSP, intact and under each single failure on their path. */
  void addTo(BenchmarkReport report, Random random) {
    List<Host> hosts = fabric.hosts();
    int broken = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
      int from = random.nextInt(hosts.size());
      int to = (from + 1 + random.nextInt(hosts.size() - 1)) % hosts.size();
      broken += isProtected(hosts.get(from), hosts.get(to)) ? 0 : 1;
    }
    LspVerifier.Result result = LspVerifier.verify(network, LspClaims.of(lsps, fabric), true);
    report
        .addAtMost("Violations among " + PAIRS + " random pairs of hosts", broken, "", 0)
        .addAtLeast("LSPs verified", result.checked(), "", lsps.size())
        .addAtMost("Violations among them", result.violations().size(), "", 0);
  }

  private boolean isProtected(Host source, Host target) {
    Packet packet = Packet.of(source.mac(), target.mac(), List.of());
    Trace intact = network.trace(source.location(), packet, Set.of());
    return intact.outcome() == Outcome.DELIVERED
        && intact.hops().stream()
            .skip(1)
            .map(hop -> Set.of(Network.linkOf(fabric.arc(hop.in()))))
            .map(failed -> network.trace(source.location(), packet, failed).outcome())
            .allMatch(outcome -> outcome == Outcome.DELIVERED || outcome == Outcome.PARTITIONED);
  }
}
