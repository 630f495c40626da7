package org.sidestep.engine.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.SwitchRules;

class RenumberingTest {
  private static final Dpid FIRST = Dpid.of(1);

  @Test
  void aHostAndADrainedLinkThatSwapNumbersInAQuickRestartAreFollowed() {
    FakeNetwork network = new FakeNetwork(Networks.of(3, 0, 1, 1, 2, 2, 0));
    network.run(2000);
    Drain drain = Drain.of(network.ends(0));
    network.controller.drains().set(drain, "l0", true);
    network.run(1000);

    Map<SwitchPort, SwitchPort> swap = Map.of(port(1), port(2), port(2), port(1));
    network.renumber(swap);
    network.rules.put(FIRST, SwitchRules.none());
    network.connect(FIRST);
    for (int run = 0; run < 2; run++) {
      Snapshot snapshot = network.run(2000);
      assertThat(snapshot.state()).isEqualTo(Snapshot.State.CONVERGED);
      assertThat(snapshot.problems()).isEmpty();
      assertThat(snapshot.view().fabric().network().linkCount()).isEqualTo(3);
      assertThat(snapshot.view().fabric().hosts().get(0).location()).isEqualTo(port(2));
      assertThat(snapshot.view().drains())
          .containsExactly(drain.renumbered(swap))
          .doesNotContain(drain);
      assertThat(network.verify(1).violations()).isEmpty();
      network.hosts.clear();
      network.restart();
    }
  }

  @Test
  void aHostsPortOpensThoughAStaleLinkOutlastsTheSwap() {
    FakeNetwork network = new FakeNetwork(Networks.of(3, 0, 1, 1, 2, 2, 0));
    network.run(2000);
    List<LldpAdjacency> stale = List.of(network.ends(0), network.ends(0).reversed());
    network.renumber(Map.of(port(1), port(2), port(2), port(1)));
    network.adjacencies.addAll(stale);
    network.run(2000);
    network.adjacencies.removeAll(stale);

    assertThat(network.run(2000).view().fabric().edgePorts()).contains(port(2));
    assertThat(network.verify(1).violations()).isEmpty();
  }

  @Test
  void aPortIsFollowedThoughItWasAbsentMeanwhile() {
    PortIdentities identities = new PortIdentities();
    assertThat(identities.update(named("a", "b")).replaced()).isEmpty();
    assertThat(identities.update(named("a")).replaced()).isEmpty();

    PortIdentities.Renumbering change = identities.update(named("c", "a", "b"));
    assertThat(change.replaced()).containsExactlyInAnyOrder(port(1), port(2));
    assertThat(change.moves()).isEqualTo(Map.of(port(1), port(2), port(2), port(3)));
    assertThat(identities.update(named("c", "a", "b")).moves()).isEmpty();
  }

  private static List<ObservedSwitch> named(String... names) {
    List<ObservedPort> ports =
        IntStream.range(0, names.length)
            .mapToObj(
                i ->
                    ObservedPort.of(i + 1, true, Optional.empty(), Optional.empty())
                        .named(names[i]))
            .collect(Collectors.toList());
    return List.of(ObservedSwitch.of(FIRST, 1, ports));
  }

  private static SwitchPort port(int number) {
    return SwitchPort.of(FIRST, number);
  }
}
