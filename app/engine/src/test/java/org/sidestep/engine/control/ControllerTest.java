package org.sidestep.engine.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.control.publish.Snapshot.State;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.SwitchRules;

class ControllerTest {
  private static final Dpid FIRST = Dpid.of(1);

  /** A square with one diagonal, l4. */
  private final FakeNetwork network = new FakeNetwork(Networks.of(4, 0, 1, 1, 2, 2, 3, 3, 0, 0, 2));

  private Map<Dpid, SwitchRules> initial;

  @BeforeEach
  void converge() {
    assertThat(network.run(2000).state()).isEqualTo(State.CONVERGED);
    initial = Map.copyOf(network.rules);
    network.rulesChanged = 0;
  }

  @Test
  void installsProtectionAndThenLeavesItAlone() {
    assertThat(network.verify(1).ok()).isTrue();
    assertThat(network.verify(1).pairs()).isEqualTo(12);
    assertThat(network.run(60_000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.rulesChanged).isZero();
  }

  @Test
  void coversTheNextFailureWithoutDroppingAnythingMeanwhile() {
    network.cut(4);
    network.afterChange = () -> assertThat(network.verify(0).violations()).isEmpty();

    assertThat(network.run(300).state()).isEqualTo(State.CONVERGED);
    assertThat(network.controller.snapshot().view().fabric().network().linkCount()).isEqualTo(4);
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Property(tries = 10, seed = "11")
  void flappingEndsWhereItBegan(@ForAll long seed) {
    Random random = new Random(seed);
    FakeNetwork flapping = new FakeNetwork(Networks.random(random, 8));
    flapping.run(2000);
    Map<Dpid, SwitchRules> before = Map.copyOf(flapping.rules);
    for (int flap = 0; flap < 20; flap++) {
      int link = random.nextInt(flapping.wiring.network().linkCount());
      flapping.cut(link);
      flapping.run(random.nextInt(60));
      flapping.restore(link);
      flapping.run(random.nextInt(60));
    }

    assertThat(flapping.run(81_000).state()).isEqualTo(State.CONVERGED);
    assertThat(flapping.rules).isEqualTo(before);
  }

  @Test
  void followsAChangeOfCosts() {
    Network dearDiagonal =
        Networks.rewired(
                network.wiring,
                link ->
                    Optional.of(
                        link.id().equals("l4")
                            ? link.toBuilder().both(Direction.of(9, Optional.empty())).build()
                            : link))
            .network();
    network.controller.configure(network.settings().inventory(Inventory.of(dearDiagonal)).build());

    RoutingTables tables = network.run(1000).plan().tables();

    assertThat(tables.network().head(tables.primary(0, 2))).isNotEqualTo(2);
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Test
  void repairsAWipedSwitch() {
    network.rules.put(FIRST, SwitchRules.none());

    assertThat(network.run(7000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.rules).isEqualTo(initial);
    assertThat(network.controller.events()).extracting(Event::kind).contains(Event.Kind.DRIFT);
  }

  @Test
  void reprogramsASwitchThatComesBackEmpty() {
    network.rules.put(FIRST, SwitchRules.none());
    network.connect(FIRST);

    assertThat(network.run(1000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.rules).isEqualTo(initial);
  }

  @Test
  void aRestartChangesNothingEvenIfSwitchesReturnSlowlyAndHostsAreSilent() {
    initial.keySet().forEach(network::disconnect);
    network.hosts.clear();
    network.restart();
    for (Dpid dpid : initial.keySet()) {
      assertThat(network.run(2500).state()).isEqualTo(State.STARTING);
      network.connect(dpid);
    }

    assertThat(network.run(1000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.rulesChanged).isZero();
  }

  @Test
  void aRestartGivesUpOnASwitchThatNeverReturns() {
    network.disconnect(Dpid.of(2));
    network.restart();

    assertThat(network.run(14_000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Test
  void losingAllConnectionsForAWhileChangesNothing() {
    initial.keySet().forEach(network::disconnect);
    network.hosts.clear();
    for (Dpid dpid : initial.keySet()) {
      network.run(2000);
      network.connect(dpid);
    }

    assertThat(network.run(1000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.rulesChanged).isZero();
  }

  @Test
  void routesRoundASwitchThatIsGoneThoughItsNeighboursPortsStayUp() {
    network.disconnect(FIRST);
    network.rules.put(FIRST, SwitchRules.none());
    View view = network.run(3000).view();

    assertThat(view.fabric().network().nodeCount()).isEqualTo(3);
    assertThat(view.fabric().edgePorts()).allMatch(port -> port.port() == 1);
    assertThat(network.verify(1).ok()).isTrue();

    network.connect(FIRST);
    assertThat(network.run(2000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.rules).isEqualTo(initial);
  }

  @Test
  void aRejectedUpdateLeavesTheOldPathsWorkingAndIsRetried() {
    network.rejecting.add(FIRST);
    network.cut(4);

    Snapshot stalled = network.run(5000);
    assertThat(stalled.state()).isEqualTo(State.STALLED);
    assertThat(stalled.problems()).singleElement().asString().contains(FIRST.uri(), "table full");
    assertThat(network.verify(0).ok()).isTrue();
    assertThat(network.controller.events())
        .filteredOn(event -> event.message().contains("stopped"))
        .hasSize(1);

    network.rejecting.clear();
    assertThat(network.run(3000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Test
  void anUpdateThatIsNeverConfirmedShowsAndIsRetried() {
    network.mute.add(FIRST);
    network.cut(4);
    assertThat(network.run(30_500).problems()).anyMatch(problem -> problem.contains("no answer"));

    network.mute.clear();
    assertThat(network.run(33_000).state()).isEqualTo(State.CONVERGED);
  }

  @Test
  void followsAHostThatMoves() {
    Host host = network.wiring.hosts().get(0);
    Host moved = Host.of(host.mac(), network.wiring.hosts().get(2).location(), List.of());
    network.hosts.put(host.mac(), moved);

    assertThat(network.run(500).view().fabric().hosts()).contains(moved).hasSize(4);
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Test
  void refusesSettingsThatMakeNoSense() {

    assertThatThrownBy(() -> Settings.builder().auditPeriod(Duration.ZERO).build())
        .hasMessageContaining("audit period");
  }
}
