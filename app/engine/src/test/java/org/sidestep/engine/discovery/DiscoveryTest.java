package org.sidestep.engine.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

class DiscoveryTest {
  private final FakeNetwork network = new FakeNetwork(Networks.ring(4));
  private final SwitchPort firstHost = SwitchPort.of(Dpid.of(1), 1);
  private final SwitchPort thirdHost = SwitchPort.of(Dpid.of(3), 1);

  @Test
  void aNewPortCarriesNothingUntilItHasBeenProbed() {
    assertThat(network.run(400).view().fabric().edgePorts()).isEmpty();
    assertThat(network.run(400).view().fabric().edgePorts()).isEqualTo(network.wiring.edgePorts());
  }

  @Test
  void aSilentLinkIsLeftAndItsPortsNeverBecomeEdges() {
    network.run(2000);
    network.silence(0);

    View view = network.run(10_000).view();

    assertThat(view.cables())
        .filteredOn(cable -> cable.fault().isPresent())
        .extracting(cable -> cable.link().id())
        .containsExactly("l0");
    assertThat(view.idlePorts())
        .containsExactlyInAnyOrder(network.ends(0).from(), network.ends(0).to());
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Test
  void aLinkThatWorksOneWayIsNotUsed() {
    network.adjacencies.remove(network.ends(0));

    assertThat(network.run(2000).view().fabric().network().linkCount()).isEqualTo(3);
  }

  @Test
  void aLinkPortCanBeGivenToAHost() {
    network.run(2000);
    network.cut(0);
    network.run(100);
    network.downPorts.remove(network.ends(0).from());

    View view = network.run(1000).view();

    assertThat(view.fabric().edgePorts()).contains(network.ends(0).from());
    assertThat(view.cables()).hasSize(3);
  }

  @Test
  void hostsThatRelayProbesMakeNoLinkAndShutOnlyTheirOwnPorts() {
    network.run(2000);
    List<LldpAdjacency> relayed =
        List.of(LldpAdjacency.of(firstHost, thirdHost), LldpAdjacency.of(thirdHost, firstHost));
    network.adjacencies.addAll(relayed);

    View view = network.run(5000).view();
    assertThat(view.cables()).hasSize(4);
    assertThat(view.idlePorts()).containsExactly(thirdHost);
    assertThat(view.problems()).hasSize(1);

    network.adjacencies.removeAll(relayed);
    network.run(2000);
    network.adjacencies.addAll(relayed);
    assertThat(network.run(2000).view().cables()).as("with their hosts forgotten").hasSize(4);

    network.adjacencies.removeAll(relayed);
    network.run(2000);
    network.wiring.hosts().forEach(host -> network.hosts.put(host.mac(), host));
    assertThat(network.run(500).view().fabric().hosts()).isEqualTo(network.wiring.hosts());
  }

  @Test
  void bouncingOneOfTheTwoPortsDoesNotHelpARelay() {
    network.run(2000);
    network.downPorts.add(thirdHost);
    network.run(100);
    network.downPorts.clear();
    network.adjacencies.addAll(
        List.of(LldpAdjacency.of(firstHost, thirdHost), LldpAdjacency.of(thirdHost, firstHost)));

    assertThat(network.run(5000).view().cables()).hasSize(4);
  }

  @Test
  void aLateSwitchGetsItsLinksEvenIfItsTrafficLookedLikeHosts() {
    network.disconnect(Dpid.of(2));
    network.hosts.put(Mac.of(0x99), Host.of(Mac.of(0x99), network.ends(0).from(), List.of()));
    assertThat(network.run(2000).view().fabric().edgePorts()).contains(network.ends(0).from());

    network.connect(Dpid.of(2));

    Fabric fabric = network.run(2000).view().fabric();
    assertThat(fabric.network().linkCount()).isEqualTo(4);
    assertThat(fabric.hosts()).isEqualTo(network.wiring.hosts());
  }

  @Test
  void anAddressThatMovesWhileItsOldSwitchIsAwayCountsAtTheNewHostOnly() {
    network.withAddresses().run(2000);
    network.disconnect(Dpid.of(1));
    network.forgetHosts(Set.of(firstHost));
    network.run(100);

    network.hosts.put(Mac.of(0x98), Host.of(Mac.of(0x98), thirdHost, List.of("10.0.0.1")));

    assertThat(network.run(100).view().fabric().hosts())
        .hasSize(5)
        .filteredOn(host -> host.addresses().contains("10.0.0.1"))
        .extracting(Host::location)
        .containsExactly(thirdHost);
  }

  @Test
  void aSwitchsOwnPortAndAGroupAddressAreNoHosts() {
    for (Mac mac : List.of(FakeNetwork.portMac(Dpid.of(1), 1), Mac.broadcast())) {
      network.hosts.put(mac, Host.of(mac, firstHost, List.of()));
    }

    assertThat(network.run(2000).view().fabric().hosts()).isEqualTo(network.wiring.hosts());
  }

  @Test
  void parallelLinksKeepTheirOwnCapacitiesWhenOneIsMissing() {
    Network topology =
        Networks.rewired(
                Fabric.conventional(Networks.of(2, 1, 0, 1, 0)),
                link ->
                    Optional.of(
                        link.toBuilder()
                            .forward(
                                Direction.of(
                                    1,
                                    Optional.of(
                                        Bandwidth.parse(link.id().equals("l0") ? "10M" : "100M"))))
                            .build()))
            .network();
    FakeNetwork pair = new FakeNetwork(topology);
    pair.cut(0);

    Link link = Iterables.getOnlyElement(pair.run(2000).view().cables()).link();
    assertThat(link.id()).isEqualTo("l1");
    assertThat(link.source()).isEqualTo("n0");
    assertThat(link.reverse().capacity()).contains(Bandwidth.parse("100M"));
    assertThat(link.forward().capacity()).contains(Bandwidth.parse("10G"));

    pair.controller.configure(
        pair.settings().defaultCapacity(Optional.of(Bandwidth.parse("5M"))).build());
    assertThat(pair.run(100).view().cables().get(0).link().forward().capacity())
        .contains(Bandwidth.parse("5M"));
  }
}
