package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.control.publish.Snapshot.State;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Verifier;

/** A switch that has lost its control connection, and goes on forwarding. */
class UnreachableTest extends LspRig {
  private static final Dpid N2 = Dpid.of(3);

  @Test
  void itKeepsItsHostsAndIsListedAndIsReconciledWhenItReturns() {
    Map<Dpid, SwitchRules> before = Map.copyOf(network.rules);
    network.afterChange = () -> assertThat(network.verify(0).violations()).isEmpty();
    network.disconnect(N2);

    Snapshot snapshot = network.run(15_000);
    assertThat(snapshot.state()).isEqualTo(State.CONVERGED);
    assertThat(snapshot.problems()).singleElement().asString().contains(N2.uri(), "unreachable");
    assertThat(ok("GET", "status", "").at("/switches/2/unreachable").asBoolean()).isTrue();
    assertThat(network.verify(1).pairs()).isEqualTo(20);
    assertThat(network.verify(1).violations()).isEmpty();

    network.connect(N2);
    assertThat(network.run(2000).problems()).isEmpty();
    assertThat(network.rules).isEqualTo(before);
  }

  @Test
  void aCutIsPlannedRoundIt() {
    network.disconnect(N2);
    network.run(3000);
    network.cut(0);

    Snapshot snapshot = network.run(500);
    assertThat(snapshot.state()).isEqualTo(State.CONVERGED);
    assertThat(snapshot.plan().tables().primaryPath(0, 1)).as("by n3 and n4").hasSize(3);
    assertThat(network.verify(0).violations()).isEmpty();
  }

  @Test
  void itIsGivenUpOnceItStopsForwarding() {
    network.disconnect(N2);
    assertThat(network.run(5000).view().tags()).containsKey(N2);
    network.rules.put(N2, SwitchRules.none());
    assertThat(network.run(3000).view().tags()).doesNotContainKey(N2);
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Test
  void theStateIsDegradedWhileItMissesAHostThatHasMoved() {
    network.disconnect(N2);
    network.run(3000);
    Host host = network.wiring.hosts().get(0);
    network.hosts.put(
        host.mac(), Host.of(host.mac(), network.wiring.hosts().get(4).location(), List.of()));
    assertThat(network.run(500).state()).isEqualTo(State.DEGRADED);
    assertThat(network.verify(0).ok()).isFalse();
  }

  @Test
  void anLspThatStartsThereKeepsItsRulesEvenIfItIsRemoved() {
    ok("POST", "lsps", "{'name':'x','from':'10.0.2.1','to':'10.0.4.1','bandwidth':'1M'}");
    network.disconnect(N2);
    network.run(3000);
    network.afterChange = () -> assertThat(network.verify(0).violations()).isEmpty();

    ok("DELETE", "lsps/x", "");
    assertThat(network.run(1000).problems()).anyMatch(line -> line.startsWith("LSP x is left"));
    assertThat(network.controller.snapshot().lsps().confirmed()).containsKey("x");
    network.connect(N2);
    assertThat(network.run(2000).lsps().confirmed()).isEmpty();
  }

  /**
   * Whatever is cut meanwhile, nothing loops, and what is shown of delivery and protection is true.
   */
  @Property(tries = 20, seed = "13")
  void whatIsShownIsTrue(@ForAll long seed) {
    Random random = new Random(seed);
    FakeNetwork any = new FakeNetwork(Networks.random(random, 7));
    any.controller.configure(
        any.settings()
            .protection(random.nextBoolean() ? Protection.LINK : Protection.NODE)
            .build());
    any.run(2000);
    Network shape = any.wiring.network();
    any.afterChange =
        () ->
            assertThat(Verifier.verify(physical(any), Protection.LINK, 1).violations())
                .noneMatch(trace -> trace.outcome() == Outcome.LOOP);
    for (int step = 0; step < 4 && shape.linkCount() > 0; step++) {
      if (step == 0 || random.nextInt(4) == 0) {
        any.disconnect(any.wiring.dpid(random.nextInt(shape.nodeCount())));
      } else {
        any.cut(random.nextInt(shape.linkCount()));
      }
      Snapshot snapshot = any.run(3500);
      if (snapshot.state() == State.CONVERGED) {
        // An unreachable switch goes on sending to a switch that is gone, whose hosts are gone too.
        List<Host> gone = new ArrayList<>(any.wiring.hosts());
        gone.removeAll(snapshot.view().fabric().hosts());
        assertThat(any.verify(1).violations())
            .filteredOn(
                lost ->
                    gone.stream()
                        .noneMatch(
                            host -> host.mac().equals(lost.hops().get(0).packet().destination())))
            .allMatch(lost -> snapshot.plan().exposure().exposes(lost.failure()));
      }
    }
  }

  /** The rules on the links that work, whatever the controller believes. */
  private static SimulatedNetwork physical(FakeNetwork network) {
    Fabric left =
        Networks.rewired(
            network.wiring,
            link ->
                Optional.of(link)
                    .filter(
                        any ->
                            !network
                                .cutLinks()
                                .contains(network.wiring.network().linkIndex(link.id()))));
    return new SimulatedNetwork(left, network.rules, Set.of());
  }
}
