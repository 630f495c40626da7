package org.sidestep.engine.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

class LoopsTest {
  private final FakeNetwork network = new FakeNetwork(Networks.ring(4));
  private final SwitchPort first = edge(1);
  private final SwitchPort second = edge(2);
  private final SwitchPort third = edge(3);

  @Test
  void shutsAllButTheLowestPortOfABridgeAndNamesThem() {
    network.run(2000);
    network.bridge.join(third, second, first);

    Snapshot snapshot = network.run(3000);

    assertThat(snapshot.view().idlePorts()).containsExactlyInAnyOrder(second, third);
    assertThat(snapshot.problems())
        .hasSize(2)
        .allMatch(line -> line.contains("hears probes from " + first));
    assertThat(snapshot.state()).isEqualTo(Snapshot.State.CONVERGED);
  }

  @Test
  void shutsAPortThatHearsItself() {
    network.bridge.directions.add(LldpAdjacency.of(first, first));

    assertStaysShut(3000, first);
    assertThat(network.run(0).problems()).singleElement().asString().contains("from itself");
  }

  @Test
  void aPortThatComesUpLoopedNeverOpensEvenAcrossARestart() {
    network.downPorts.add(first);
    network.run(2000);
    network.bridge.join(first, third);
    network.downPorts.clear();
    assertStaysShut(3000, first);
    int changed = network.rulesChanged;

    network.restart();

    assertThat(network.run(5000).view().idlePorts()).containsExactly(first);
    assertThat(network.rulesChanged).isEqualTo(changed);
  }

  @Test
  void reopensWhenTheLoopIsGoneButNotWhileASwitchIsMute() {
    network.bridge.join(first, third);
    network.run(2000);
    network.mute.add(first.dpid());
    assertStaysShut(9000, third);
    network.mute.clear();
    assertStaysShut(9000, third);

    network.bridge.directions.clear();

    assertThat(network.run(6000).view().idlePorts()).isEmpty();
    assertThat(network.run(0).problems()).isEmpty();
  }

  @Test
  void staysShutWhileThePeersSwitchIsAwaited() {
    network.bridge.join(first, third);
    network.run(2000);
    network.disconnect(first.dpid());
    network.disconnect(second.dpid());
    assertStaysShut(10_000, third);
    network.connect(first.dpid());
    network.connect(second.dpid());
    assertStaysShut(6000, third);
  }

  @Test
  void opensAnotherPortOfTheBridgeWhenTheOpenOneFails() {
    network.bridge.join(first, second, third);
    network.run(2000);
    network.downPorts.add(first);

    assertThat(network.run(500).view().idlePorts()).containsExactly(third);
  }

  @Test
  void noLoopSurvivesAndOnlyPortsThatHearAreShut() {
    Random random = new Random(1);
    for (int trial = 0; trial < 30; trial++) {
      network.bridge.directions.clear();
      for (int i = random.nextInt(7); i > 0; i--) {
        network.bridge.directions.add(
            LldpAdjacency.of(edge(1 + random.nextInt(4)), edge(1 + random.nextInt(4))));
      }
      Set<SwitchPort> shut = network.run(7000).view().idlePorts();

      assertThat(network.bridge.directions)
          .allMatch(probe -> shut.contains(probe.from()) || shut.contains(probe.to()));
      assertThat(network.bridge.directions).extracting(LldpAdjacency::to).containsAll(shut);
      assertThat(network.run(2000).view().idlePorts()).isEqualTo(shut);
    }
  }

  @Test
  void aStaleOrAlteredProbeShutsNothing() {
    network.run(2000);
    byte[] old = network.bridge.lastSent.get(first);
    network.run(2500);
    network.bridge.inject(third, old);
    byte[] fresh = network.bridge.lastSent.get(first);
    for (int at = 12; at < fresh.length - 2; at++) {
      byte[] altered = fresh.clone();
      altered[at] ^= 2;
      network.bridge.inject(third, altered);
    }
    assertThat(network.run(700).view().idlePorts()).isEmpty();

    network.bridge.inject(third, network.bridge.lastSent.get(first));
    assertThat(network.run(700).view().idlePorts()).containsExactly(third);
  }

  @Test
  void aHostThatCameRoundTheLoopIsPutBackThoughItStaysSilent() {
    network.run(2000);
    Host bystander = network.wiring.hosts().get(3);
    Mac stranger = Mac.of(0x0200_0000_0099L);
    for (SwitchPort port : List.of(third, first)) {
      network.hosts.put(bystander.mac(), Host.of(bystander.mac(), port, List.of()));
      network.hosts.put(stranger, Host.of(stranger, port, List.of()));
      network.run(100);
    }
    network.bridge.join(first, third);

    List<Host> hosts = network.run(20_000).view().fabric().hosts();

    assertThat(hosts).containsExactlyInAnyOrder(network.wiring.hosts().get(1), bystander);
    network.hosts.put(stranger, Host.of(stranger, first, List.of()));
    assertThat(network.run(500).view().fabric().hosts()).contains(network.hosts.get(stranger));
  }

  private void assertStaysShut(int millis, SwitchPort port) {
    for (int passed = 0; passed < millis; passed += 50) {
      assertThat(network.run(50).view().fabric().edgePorts()).doesNotContain(port);
    }
  }

  private static SwitchPort edge(int dpid) {
    return SwitchPort.of(Dpid.of(dpid), 1);
  }
}
