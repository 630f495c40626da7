package org.sidestep.engine.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Dpid;

class SilencesTest {
  private final FakeNetwork network = new FakeNetwork(Networks.ring(4));

  @ParameterizedTest
  @ValueSource(ints = {0, 1500, 8000})
  void noLinkIsTakenForDownWhileItsProbesAreOnlyLate(int lagMillis) {
    network.run(2000);
    int rules = network.rulesChanged;
    lag(lagMillis);
    loseAllLldp();

    network.run(60_000);

    assertThat(linksDown(network)).isEmpty();
    assertThat(network.rulesChanged).isEqualTo(rules);
  }

  @Test
  void norAtSwitchesThatNeverHadAPortHeldAndHaveReconnected() {
    network.downPorts.addAll(network.wiring.edgePorts());
    network.run(2000);
    network.restart();
    network.run(2000);
    network.rules.keySet().forEach(network::disconnect);
    network.run(300);
    network.rules.keySet().forEach(network::connect);
    network.run(2000);
    lag(60_000);
    loseAllLldp();

    network.run(20_000);

    assertThat(linksDown(network)).isEmpty();
  }

  @Test
  void itIsNotConvergedWhileItCannotTellAndSaysWhy() {
    network.run(2000);
    network.probes.lags.put(Dpid.of(2), Duration.ofSeconds(20));
    loseAllLldp();

    assertThat(network.run(10).state()).isEqualTo(Snapshot.State.CONVERGING);
    Snapshot behind = network.run(10_000);
    assertThat(behind.state()).isEqualTo(Snapshot.State.CONVERGING);
    assertThat(behind.problems()).singleElement().asString().contains(Dpid.of(2).uri());

    lag(0);
    network.run(8000);
    for (int i = 0; i < 100; i++) {
      assertThat(network.run(100).state()).isEqualTo(Snapshot.State.CONVERGED);
    }
    assertThat(network.run(0).problems()).isEmpty();
  }

  @Test
  void theOneDeadLinkAmongLateOnesIsFound() {
    network.run(2000);
    lag(3000);
    network.silence(0);
    loseAllLldp();

    network.run(40_000);

    assertThat(linksDown(network)).singleElement().asString().contains("l0");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSingleLinkThatIsDeadOneWayIsDroppedAfterASecondsTest(boolean switchesEcho) {
    FakeNetwork pair = new FakeNetwork(Networks.of(2, 0, 1));
    pair.probes.echoless.addAll(switchesEcho ? Set.of() : pair.rules.keySet());
    pair.run(2000);
    pair.adjacencies.remove(pair.ends(0));

    assertThat(pair.run(500).state()).isEqualTo(Snapshot.State.CONVERGING);
    pair.run(700);
    assertThat(linksDown(pair)).hasSize(1);
  }

  @Test
  void aLinkThatOnlyTheEnginesProbesKeptIsDroppedWhenTheyStop() {
    network.run(2000);
    loseAllLldp();
    network.run(10_000);
    network.probes.unreported.remove(network.ends(1));

    network.run(4500);

    assertThat(linksDown(network)).singleElement().asString().contains("l1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLinkWhoseLldpReturnsOneWayOnlyIsUsedIfTheOtherWayWorks(boolean works) {
    network.restart(network.settings().portHold(Duration.ofSeconds(4)).build());
    network.run(6000);
    network.cut(0);
    network.run(2000);
    network.restore(0);
    network.adjacencies.remove(network.ends(0));
    network.probes.unreported.addAll(works ? Set.of(network.ends(0)) : Set.of());

    for (int millis : new int[] {6000, 30_000}) {
      Snapshot later = network.run(millis);
      assertThat(later.view().fabric().network().linkCount()).isEqualTo(works ? 4 : 3);
      assertThat(later.state()).isEqualTo(Snapshot.State.CONVERGED);
    }
  }

  @Test
  void linksThatAreHeardAreNotProbedAndABacklogSlowsTheProbesOfOthers() {
    network.run(5000);
    int edgePorts = network.wiring.edgePorts().size();
    network.probes.emitted = 0;
    network.run(10_000);
    assertThat(network.probes.emitted).as("loop probes").isEqualTo(10 * edgePorts);

    lag(60_000);
    loseAllLldp();
    network.probes.emitted = 0;
    network.run(10_000);
    int directions = network.probes.unreported.size();
    assertThat(network.probes.emitted).isLessThanOrEqualTo(10 * (edgePorts + 2 * directions));
  }

  @Test
  void aPortWhoseLldpIsLateNeverBecomesAnEdgePort() {
    network.cut(0);
    network.run(2000);
    lag(3000);
    network.downPorts.clear();

    for (int i = 0; i < 100; i++) {
      Snapshot held = network.run(100);
      assertThat(held.view().fabric().edgePorts()).isEqualTo(network.wiring.edgePorts());
      assertThat(held.state()).isEqualTo(Snapshot.State.CONVERGING);
    }
    lag(0);
    network.restore(0);
    assertThat(network.run(1000).view().fabric().network().linkCount()).isEqualTo(4);
  }

  @Test
  void aNewLinkIsNotTakenForALoopWhileItsFarSwitchIsLate() {
    network.restart(network.settings().portHold(Duration.ofSeconds(4)).build());
    network.cut(0);
    network.run(6000);
    network.probes.lags.put(network.ends(0).to().dpid(), Duration.ofMillis(1300));
    network.bridge.join(network.ends(0).from(), network.ends(0).to());
    network.downPorts.clear();

    Snapshot late = network.run(15_000);
    assertThat(late.view().fabric().edgePorts()).isEqualTo(network.wiring.edgePorts());
    assertThat(late.problems()).singleElement().asString().contains("is behind");

    network.restore(0);
    assertThat(network.run(100).view().fabric().network().linkCount()).isEqualTo(4);
  }

  @Test
  void aHostsPortOpensOnceTheControllerHasCaughtUp() {
    network.run(2000);
    network.downPorts.addAll(network.wiring.edgePorts());
    network.run(100);
    lag(3000);
    network.downPorts.clear();
    assertThat(network.run(10_000).view().fabric().edgePorts()).isEmpty();

    lag(0);

    assertThat(network.run(2000).view().fabric().edgePorts()).isEqualTo(network.wiring.edgePorts());
  }

  @Test
  void aControllerThatStartsBehindLeavesTheLinksAndPortsThatRulesUse() {
    network.run(2000);
    int rules = network.rulesChanged;
    loseAllLldp();
    network.restart();
    network.run(200);
    lag(60_000);

    assertThat(network.run(30_000).state()).isEqualTo(Snapshot.State.STARTING);
    lag(0);
    network.run(3000);
    network.adjacencies.addAll(network.probes.unreported);

    assertThat(network.run(2000).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(network.rulesChanged).isEqualTo(rules);
  }

  private void lag(int millis) {
    network.rules.keySet().forEach(id -> network.probes.lags.put(id, Duration.ofMillis(millis)));
  }

  private void loseAllLldp() {
    network.probes.unreported.addAll(network.adjacencies);
    network.adjacencies.clear();
  }

  private static Stream<String> linksDown(FakeNetwork of) {
    List<Event> events = of.controller.events();
    return events.stream().filter(e -> e.kind() == Event.Kind.LINK_DOWN).map(Event::message);
  }
}
