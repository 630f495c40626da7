package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.LspClaim;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Verifier;

/**
 * The whole controller makes one change after another, while switches answer in a random order,
 * reject rules, and lose it in mid-update. Every packet must arrive after every switch's every
 * step.
 */
class HitlessTest extends LspRig {
  private final List<String> faults = new ArrayList<>();
  private final Set<String> drained = new TreeSet<>();
  private Random random = new Random(0);
  private Settings.Builder settings = Settings.builder();
  private List<LspClaim> claims = List.of();
  private int checks;

  @Property(tries = 12, seed = "8", shrinking = ShrinkingMode.OFF)
  void noStepOfAnyChangeLoopsOrDropsAPacket(@ForAll long seed) {
    start(seed);
    for (int round = 0; round < 10; round++) {
      change();
      if (random.nextInt(3) == 0) {
        interrupt();
      }
      network.run(random.nextInt(4) == 0 ? 7000 : 2000);
      for (int wait = 0; network.run(100).state() != Snapshot.State.CONVERGED; wait++) {
        assertThat(wait).isLessThan(30);
      }
      assertThat(faults).isEmpty();
      assertThat(ok("GET", "verify", "").path("ok").asBoolean()).isTrue();
    }
    assertThat(checks).isPositive();
  }

  @Test
  void theCheckNoticesAMissingRule() {
    start(1);
    network.rules.put(Dpid.of(1), SwitchRules.none());
    check();
    assertThat(faults)
        .anyMatch(fault -> fault.contains("LSP"))
        .anyMatch(fault -> fault.contains("fabric"));
  }

  private void start(long seed) {
    random = new Random(seed);
    faults.clear();
    drained.clear();
    checks = 0;
    network = network(Networks.mesh(random, 5 + random.nextInt(3)), link -> 10);
    network.latencies = Optional.of(new Random(seed));
    settings = network.settings();
    for (int to = 1; to < 5; to++) {
      ok(
          "POST",
          "lsps",
          String.format(
              "{'name':'p%d','from':'10.0.%d.1','to':'10.0.%d.1','bandwidth':'2M','protection':'none'}",
              to, random.nextInt(to), to));
    }
    Snapshot snapshot = network.controller.snapshot();
    claims = LspClaims.of(snapshot.lsps().wanted().lsps().values(), snapshot.view().fabric());
    network.afterChange = this::check;
  }

  private void change() {
    Network topology = network.wiring.network();
    int link = random.nextInt(topology.linkCount());
    switch (random.nextInt(8)) {
      case 0:
        configure(settings.inventory(Inventory.of(Networks.recosted(topology, random))));
        break;
      case 1:
        configure(settings.protection(Protection.values()[random.nextInt(3)]));
        break;
      case 2:
        assertThat(
                random.nextInt(3) == 0
                    ? network.controller.plans().drop()
                    : network.controller.plans().apply(Networks.somePlan(network.wiring, random)))
            .isNotDone();
        break;
      case 3:
        failAndReturn(link);
        break;
      default:
        String name =
            !drained.isEmpty() && random.nextBoolean()
                ? drained.iterator().next()
                : random.nextBoolean() ? "l" + link : "n" + random.nextInt(topology.nodeCount());
        Drain drain =
            name.startsWith("l")
                ? Drain.of(network.ends(topology.linkIndex(name)))
                : Drain.of(network.wiring.dpid(topology.nodeIndex(name)));
        assertThat(
                network
                    .controller
                    .drains()
                    .set(drain, name, !drained.remove(name) && drained.add(name)))
            .isNotDone();
    }
  }

  private void configure(Settings.Builder changed) {
    network.controller.configure(changed.build());
  }

  /** The failure itself may lose packets; the return may not, unless it was a bridge's. */
  private void failAndReturn(int link) {
    if (!Bridges.of(network.wiring.network()).get(link)) {
      network.afterChange = () -> {};
      network.cut(link);
      network.run(1000);
      network.afterChange = this::check;
      network.restore(link);
    }
  }

  private void interrupt() {
    network.run(5 + random.nextInt(40));
    if (random.nextBoolean()) {
      network.restart(settings.build());
    } else {
      network.rejecting.add(
          network.wiring.dpid(random.nextInt(network.wiring.network().nodeCount())));
      network.run(1500);
      network.rejecting.clear();
    }
  }

  private void check() {
    checks++;
    SimulatedNetwork switches = new SimulatedNetwork(network.wiring, network.rules, Set.of());
    Verifier.verify(switches, Protection.LINK, 0)
        .violations()
        .forEach(trace -> faults.add("fabric: " + trace));
    for (LspClaim claim : claims) {
      Trace trace = switches.trace(claim.from(), claim.packet(), Optional.of(claim.to()), Set.of());
      if (trace.outcome() != Outcome.DELIVERED) {
        faults.add("LSP: " + trace);
      }
    }
  }
}
