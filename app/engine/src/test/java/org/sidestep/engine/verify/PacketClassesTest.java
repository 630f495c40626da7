package org.sidestep.engine.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

class PacketClassesTest {
  private static final Fabric RING =
      Fabric.conventional(Networks.changed(Networks.ring(5), link -> Networks.sized(link, 10)));
  private static final Match IPV4 = Match.of(Field.ETH_TYPE, Protocols.IPV4);
  private static final Match IPV6 = Match.of(Field.ETH_TYPE, Protocols.IPV6);

  private final Lsps lsps = new Lsps(RING);
  private final Map<Dpid, SwitchRules> own = new HashMap<>(Networks.compile(RING).rules());
  private final Map<Dpid, SwitchRules> rules = new HashMap<>(own);

  static Stream<Match> matches() {
    return Stream.of(
        IPV4.and(Field.IPV4_DST, 0x0a00_0003L),
        IPV4.andBits(Field.IPV4_SRC, 0xc0a8_0000L, 0xffff_0000L),
        IPV6.and(Field.IPV6_DST_HIGH, -1).and(Field.IPV6_DST_LOW, -1),
        IPV6.andBits(Field.IPV6_SRC_HIGH, 0xfdL << 56, 0xffL << 56),
        IPV4.and(Field.IP_DSCP, 46),
        IPV4.and(Field.IP_PROTO, 47),
        IPV6.and(Field.IP_PROTO, Protocols.ICMPV6).and(Field.ICMPV6_TYPE, 2),
        Match.of(Field.ETH_TYPE, Protocols.ARP),
        Match.of(Field.ETH_TYPE, 0x8863),
        Match.of(Field.ETH_TYPE, Protocols.MPLS).and(Field.MPLS_LABEL, 99),
        Match.of(Field.VLAN_VID, 3000),
        Match.of(Field.VLAN_PCP, 7),
        Match.any().andBits(Field.ETH_DST, 0x3333L << 32, 0xffffL << 32),
        Match.any().andBits(Field.ETH_SRC, 0x5254L << 32, 0xffffL << 32),
        Match.of(Field.ETH_DST, 0x0200_1234_5678L));
  }

  @ParameterizedTest
  @MethodSource("matches")
  void findsAndNamesAFlowThatDropsOnlySomePackets(Match match) {
    Flow drop = put(1, flow(0, match));

    assertThat(verify().violations())
        .isNotEmpty()
        .allSatisfy(
            trace -> {
              Culprit culprit = Culprit.of(trace, own).orElseThrow();
              assertThat(trace.outcome()).isEqualTo(Outcome.BLACK_HOLE);
              assertThat(culprit.dpid()).isEqualTo(Dpid.of(1));
              assertThat(culprit.rule()).contains(drop.toString());
              assertThat(culprit.foreign()).isTrue();
            });
  }

  @Test
  void findsPacketsThatOnlyTwoSwitchesTogetherSingleOut() {
    put(1, flow(32, IPV4.and(Field.IP_DSCP, 10), Action.setVlanPcp(7)).thenTable(40));
    assertThat(verify().ok()).isTrue();

    Match marked = IPV4.and(Field.VLAN_PCP, 7).and(Field.IPV4_DST, 0x0a00_0003L);
    put(2, flow(30, marked));

    assertThat(verify().violations())
        .isNotEmpty()
        .extracting(trace -> trace.hops().get(0).packet().transport())
        .allMatch(sent -> sent.dscp() == 10)
        .allMatch(sent -> sent.destinationAddress().toString().equals("10.0.0.3/32"));
  }

  @Test
  void probesAreNoHostsTraffic() {
    put(1, flow(0, Match.of(Field.ETH_TYPE, Protocols.LLDP)));
    put(1, flow(0, Match.of(Field.ETH_TYPE, Protocols.BDDP)));
    put(1, flow(0, Match.of(Field.ETH_DST, PacketIn.CONTROLLER.value())));

    assertThat(verify().ok()).isTrue();
  }

  @Test
  void flowsThatDoTheSameCostNoClass() {
    for (long address = 1; address <= 500; address++) {
      put(1, flow(32, IPV4.and(Field.IPV4_DST, address), Action.outputController()).thenTable(40));
    }

    assertThat(verify().trafficClasses()).isEqualTo(1);
  }

  @Test
  void aDropAtThePriorityOfOurOwnFlowIsTakenToWin() {
    put(1, Flow.of(FlowKey.of(0, 45_000, IPV4), List.of()));

    assertThat(verify().ok()).isFalse();
  }

  @Test
  void saysWhenThereAreTooManyClasses() {
    Fabric pair = Fabric.conventional(Networks.of(2, 0, 1));
    rules.clear();
    rules.putAll(Networks.compile(pair).rules());
    // This copies the host's tag and takes the copy off again, so each tag is a class of its own.
    put(1, flow(10, IPV4.and(Field.IP_DSCP, 1), Action.pushVlan(), Action.popVlan()).thenTable(20));

    Verification result =
        Verifier.verify(new SimulatedNetwork(pair, rules, Set.of()), Protection.LINK, 0);

    assertThat(result.violationCount()).isZero();
    assertThat(result.ok()).isFalse();
    assertThat(result.unchecked()).singleElement().asString().contains("too many classes");
  }

  @Test
  void whatAnLspTakesIsNoViolationEvenIfItIsUnprotectedOrEndsAtAPort() {
    lay();

    assertThat(verify().violations()).isEmpty();
    assertThat(verify().trafficClasses()).isEqualTo(3);
  }

  @Test
  void findsAFlowThatDropsSomeOfAnLspsPackets() {
    lay();
    Match some =
        IPV4.and(Field.IP_PROTO, Protocols.UDP).and(Field.L4_DST, 1).and(Field.IP_DSCP, 63);
    put(3, flow(50, some));

    assertThat(verify().violations())
        .anyMatch(trace -> !trace.hops().get(0).outputs().get(0).packet().labels().isEmpty());
  }

  @Test
  void aLabelThatIsNoLspsExcusesNothing() {
    Action[] label = {Action.pushMpls(), Action.setMplsLabel(999), Action.output(2)};
    Flow thief = put(1, flow(10, IPV4.and(Field.NO_VLAN, 0).and(Field.IP_DSCP, 8), label));

    assertThat(verify().violations())
        .isNotEmpty()
        .extracting(trace -> Culprit.of(trace, own).flatMap(Culprit::rule))
        .containsOnly(Optional.of(thief.toString()));
  }

  private void lay() {
    lsps.add(Lsps.spec(1, "n0", "n2").put("protection", "none")).add(Lsps.spec(2, "n0", "n3/1"));
    assertThat(lsps.claims()).hasSize(2);
    own.putAll(
        Networks.compile(RING)
            .with(lsps.all(), RING, SwitchTags.of(RING), Program.empty())
            .rules());
    rules.putAll(own);
  }

  private Verification verify() {
    SimulatedNetwork network = new SimulatedNetwork(RING, rules, Set.of());
    return Verifier.verify(network, Protection.LINK, 1, lsps.claims());
  }

  private static Flow flow(int table, Match match, Action... actions) {
    return Flow.of(FlowKey.of(table, 60_000, match), List.of(actions));
  }

  private Flow put(int dpid, Flow flow) {
    rules.compute(Dpid.of(dpid), (key, held) -> held.after(Changes.builder().put(flow).build()));
    return flow;
  }
}
