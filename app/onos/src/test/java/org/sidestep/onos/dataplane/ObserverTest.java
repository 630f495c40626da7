package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;
import org.onlab.packet.VlanId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DefaultAnnotations;
import org.onosproject.net.DefaultHost;
import org.onosproject.net.DefaultLink;
import org.onosproject.net.HostId;
import org.onosproject.net.HostLocation;
import org.onosproject.net.Link;
import org.onosproject.net.PortNumber;
import org.onosproject.net.provider.ProviderId;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.sidestep.engine.discovery.HostTable;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.Sender;

class ObserverTest {
  private static final Duration HOLD = Duration.ofSeconds(4);
  private static final LldpAdjacency TWO_TO_THREE = LldpAdjacency.of(port(2), port(3));

  private final FakeNodes nodes = new FakeNodes();
  private final FakeOnos onos = nodes.onos;
  private final Observer observer =
      new Observer(nodes.leader.services(), new Roster(onos.mastership(FakeOnos.LOCAL)));

  @AfterEach
  void stop() {
    nodes.close();
  }

  @Test
  void readsPortAddressesAndSpeedsInMegabits() {
    onos.downPorts.add(1);

    assertThat(at(0).switches().get(0).ports())
        .startsWith(
            ObservedPort.of(1, false, Mac.tryParse("0a:00:00:00:00:01"), Optional.empty()),
            ObservedPort.of(
                2, true, Mac.tryParse("0a:00:00:00:00:02"), Optional.of(Bandwidth.parse("10G"))));
  }

  @Test
  void takesOnlyDirectActiveSignedLinks() {
    onos.linkList.add(link(2, 3).build());
    onos.linkList.add(link(3, 2).type(Link.Type.INDIRECT).build());
    onos.linkList.add(link(1, 2).type(Link.Type.EDGE).build());
    onos.linkList.add(link(1, 3).state(Link.State.INACTIVE).build());
    onos.linkList.add(
        link(2, 1)
            .annotations(DefaultAnnotations.builder().set("protocol", "LINKDISCOVERY").build())
            .build());

    assertThat(at(0).adjacencies()).containsExactly(TWO_TO_THREE);
    assertThat(observer.problems())
        .singleElement()
        .asString()
        .contains("of:0000000000000001/1", "unsigned");
  }

  @Test
  void givesTheSameObservationUntilSomethingChanges() {
    onos.linkList.add(link(2, 3).build());
    Observation first = at(0);
    assertThat(at(1)).isSameAs(first);

    onos.linkList.clear();
    assertThat(at(2).adjacencies()).isEmpty();
  }

  @Test
  void keepsASwitchThatHasNoMasterOrThatOnosWronglyHasOffline() {
    List<ObservedSwitch> before = at(0).switches();
    onos.markedOffline = true;
    assertThat(at(1).switches()).isEqualTo(before);

    nodes.loseMaster();
    assertThat(at(2).switches()).isEqualTo(before);
  }

  @Test
  void takesAPortThatIsNotLiveForDownOnceTheSwitchHasCalledAnyLive() {
    assertThat(at(0).switches().get(0).ports()).allMatch(ObservedPort::up);

    onos.livePorts.add(2);
    assertThat(at(1).switches().get(0).ports())
        .extracting(ObservedPort::up)
        .containsExactly(false, true, false);

    onos.livePorts.clear();
    assertThat(at(2).switches().get(0).ports()).noneMatch(ObservedPort::up);
  }

  @Test
  void leavesOutAnOpenFlow10SwitchAndSaysSo() {
    onos.version = OFVersion.OF_10;
    onos.setConnected(true);

    assertThat(at(0).switches()).isEmpty();
    assertThat(observer.problems()).singleElement().asString().contains("OF_10");
  }

  @Test
  void makesOneHostOfAMacOnSeveralVlansAtItsNewestPlace() {
    onos.hostList.addAll(List.of(host(10, 1, 5), host(20, 2, 9), host(30, 3, 7)));
    observer.readHosts();

    assertThat(at(0).hosts())
        .containsExactly(
            Host.of(Mac.of(2), port(2), List.of("10.0.0.10", "10.0.0.20", "10.0.0.30")));
  }

  @Test
  void aPlaceThatTurnsOutToBeOnALinkGivesWayToAnOlderOne() {
    onos.hostList.addAll(List.of(host(10, 1, 5), host(20, 3, 9)));
    observer.readHosts();
    assertThat(at(0).hosts()).extracting(Host::location).containsExactly(port(3));

    onos.linkList.add(link(2, 3).build());

    assertThat(at(1).hosts()).extracting(Host::location).containsExactly(port(1));
  }

  @Test
  void keepsAHostThatOnosForgetsUntilItsPortGoesDown() {
    onos.hostList.add(host(10, 1, 5));
    observer.readHosts();
    List<Host> before = at(0).hosts();
    onos.hostList.clear();
    observer.readHosts();

    assertThat(at(100).hosts()).isNotEmpty().isEqualTo(before);
    onos.downPorts.add(1);
    assertThat(at(101).hosts()).isEmpty();
  }

  @Test
  void givesAnAddressToTheHostThatClaimedItLastThoughOnosListsBoth() {
    onos.hostList.addAll(List.of(claimant(4, 2, 9, "10.0.0.1"), claimant(6, 1, 5, "10.0.0.1")));
    onos.hostList.add(claimant(8, 3, 1));
    observer.readHosts();
    assertThat(owners(at(0))).containsExactly(Mac.of(4));

    onos.hostList.set(2, claimant(8, 3, 1, "10.0.0.1"));
    observer.readHosts();
    assertThat(owners(at(1))).containsExactly(Mac.of(8));

    onos.hostList.set(0, claimant(4, 2, 9, "10.0.0.1", "10.0.0.2"));
    observer.readHosts();
    assertThat(owners(at(2))).containsExactly(Mac.of(8));

    onos.hostList.set(2, claimant(8, 3, 1));
    observer.readHosts();
    assertThat(owners(at(3))).doesNotContain(Mac.of(8));
  }

  @Test
  void keepsTheIpv6AddressesThatAreWithheldFromOnosAndFollowsAHostByThem() {
    onos.hostList.add(claimant(4, 1, 5, "10.0.0.1", "fd00::1"));
    observer.readHosts();
    at(0);
    onos.withholdsNdp = true;
    onos.hostList.set(0, claimant(4, 1, 5, "10.0.0.1"));
    observer.readHosts();
    assertThat(at(1).hosts())
        .containsExactly(Host.of(Mac.of(4), port(1), List.of("10.0.0.1", "fd00::1")));

    observer.hear(Sender.of(Mac.of(4), List.of("fd00::2")), port(2));
    assertThat(at(2).hosts())
        .containsExactly(Host.of(Mac.of(4), port(2), List.of("10.0.0.1", "fd00::1", "fd00::2")));
  }

  @Test
  void keepsNoMoreHostsThanAPortHasRoomFor() {
    for (int round = 0; round < 3; round++) {
      onos.hostList.clear();
      for (int i = 1; i <= 600; i++) {
        onos.hostList.add(claimant(1000 * round + i, 1, round));
      }
      observer.readHosts();
      at(round);
    }

    assertThat(at(3).hosts()).hasSize(HostTable.MAX_HOSTS_PER_PORT);
  }

  private static Stream<Mac> owners(Observation seen) {
    return seen.hosts().stream().filter(at -> at.addresses().contains("10.0.0.1")).map(Host::mac);
  }

  private static DefaultHost claimant(long address, int port, long time, String... claims) {
    MacAddress mac = MacAddress.valueOf(address);
    return new DefaultHost(
        ProviderId.NONE,
        HostId.hostId(mac),
        mac,
        VlanId.NONE,
        new HostLocation(point(port), time),
        Stream.of(claims).map(IpAddress::valueOf).collect(Collectors.toSet()));
  }

  private Observation at(int seconds) {
    nodes.tick(Duration.ZERO);
    observer.readLinks();
    return observer.observe(nodes.leader.surveys(), Duration.ofSeconds(seconds), HOLD);
  }

  private static SwitchPort port(int number) {
    return SwitchPort.of(Dpid.of(1), number);
  }

  private static ConnectPoint point(int number) {
    return new ConnectPoint(FakeOnos.DEVICE, PortNumber.portNumber(number));
  }

  private static DefaultLink.Builder link(int from, int to) {
    return DefaultLink.builder()
        .providerId(ProviderId.NONE)
        .src(point(from))
        .dst(point(to))
        .type(Link.Type.DIRECT)
        .state(Link.State.ACTIVE);
  }

  private static DefaultHost host(int vid, int port, long time) {
    MacAddress mac = MacAddress.valueOf(2L);
    VlanId vlan = VlanId.vlanId((short) vid);
    return new DefaultHost(
        ProviderId.NONE,
        HostId.hostId(mac, vlan),
        mac,
        vlan,
        new HostLocation(point(port), time),
        Set.of(IpAddress.valueOf("10.0.0." + vid)));
  }
}
