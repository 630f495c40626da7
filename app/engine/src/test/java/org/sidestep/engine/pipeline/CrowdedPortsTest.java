package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.Verifier;
import org.sidestep.engine.verify.VlanTag;

class CrowdedPortsTest {
  private static final Fabric RING = Fabric.conventional(Networks.ring(5));
  private static final Host SENDER = RING.hosts().get(0);
  private static final Host RECEIVER = RING.hosts().get(2);
  private static final Transport UDP = Transport.of(Protocols.IPV4, Protocols.UDP, 9, 9);

  private final Fabric crowded = crowded(List.of());
  private final Map<Dpid, SwitchRules> rules = Networks.compile(crowded).rules();

  @Test
  void onlyTheIngressSwitchLooksAtAddressesAndItRecirculatesBetweenTheTwo() {
    List<Hop> hops = trace(crowded, rules, SENDER, RECEIVER, List.of()).hops();

    assertThat(hops.get(0).flows())
        .map(CrowdedPortsTest::concern)
        .containsSubsequence("source", "recirculation", "destination");
    assertThat(hops.subList(1, hops.size()))
        .hasSize(2)
        .flatMap(Hop::flows)
        .map(CrowdedPortsTest::concern)
        .containsOnly("");
  }

  @Test
  void recirculatedPacketsTakeAShortcutUnlessTheirNextHopsAreSliced() {
    RoutingTables tables = Sbr.tables(crowded.network());
    Map<NextHops, Map<Slice, Boolean>> slices =
        Map.of(NextHops.of(crowded, tables, 0, 2), Map.of(Slice.rest(), true));
    Detours detours = Detours.of(1, Map.of(crowded.dpid(0), slices));
    Map<Dpid, SwitchRules> sliced =
        Pipeline.compile(crowded, tables, SwitchTags.of(crowded), detours).rules();

    assertThat(ingressTables(rules)).endsWith(Tables.RECIRCULATE, Tables.HOST, Tables.ROUTE);
    assertThat(ingressTables(sliced)).endsWith(Tables.SLICE, Tables.DETOUR);
    assertThat(
            Verifier.verify(new SimulatedNetwork(crowded, sliced, Set.of()), Protection.LINK, 1)
                .ok())
        .isTrue();
  }

  @Test
  void everyPacketStillArrivesUnchanged() {
    assertThat(
            Verifier.verify(new SimulatedNetwork(crowded, rules, Set.of()), Protection.LINK, 1)
                .violations())
        .isEmpty();
    assertThat(trace(crowded, rules, SENDER, RECEIVER, List.of(VlanTag.of(7, 1))).outcome())
        .isEqualTo(Outcome.DELIVERED);
  }

  @Test
  void theControllerHearsOfAHostThatMovesThereAndSendsOnlyUnicast() {
    Host moved = Host.of(RING.hosts().get(4).mac(), SENDER.location(), List.of());

    assertThat(trace(crowded, rules, moved, RECEIVER, List.of()).hops().get(0).flows())
        .flatMap(Flow::actions)
        .contains(Action.outputController());
  }

  @Test
  void itsHostsAreRecalledFromTheRules() {
    Dpid dpid = SENDER.location().dpid();

    assertThat(Flows.hosts(dpid, rules.get(dpid)))
        .hasSize(CrowdedPorts.FEW_HOSTS + 1)
        .allMatch(host -> host.location().equals(SENDER.location()));
  }

  @Test
  void aSecondEdgePortGetsItsPacketsAsSoonAsAnyAreSentThere() {
    Host newcomer = Host.of(Mac.of(0x77), SwitchPort.of(RECEIVER.location().dpid(), 9), List.of());
    Fabric grown = crowded(List.of(newcomer));
    Map<Dpid, SwitchRules> held = new HashMap<>(rules);
    Flow towardsIt = Flows.toLocalHost(Tables.HOST, newcomer);
    List<Outcome> outcomes = new ArrayList<>();

    for (Step step : UpdateOrder.steps(rules, Networks.compile(grown))) {
      step.changes().forEach((dpid, changes) -> held.put(dpid, held.get(dpid).after(changes)));
      if (held.get(SENDER.location().dpid()).flows().containsKey(towardsIt.key())) {
        outcomes.add(trace(grown, held, SENDER, newcomer, List.of()).outcome());
      }
    }

    assertThat(outcomes).containsOnly(Outcome.DELIVERED);
  }

  private List<Integer> ingressTables(Map<Dpid, SwitchRules> held) {
    return Lists.transform(
        trace(crowded, held, SENDER, RECEIVER, List.of()).hops().get(0).flows(),
        flow -> flow.key().table());
  }

  private static String concern(Flow flow) {
    if (flow.key().match().has(Field.ETH_SRC)) {
      return "source";
    } else if (flow.key().match().has(Field.ETH_DST)) {
      return "destination";
    }
    return flow.actions().contains(Action.popMpls(Protocols.IPV4)) ? "recirculation" : "";
  }

  private static Trace trace(
      Fabric fabric, Map<Dpid, SwitchRules> rules, Host from, Host to, List<VlanTag> tags) {
    return new SimulatedNetwork(fabric, rules, Set.of())
        .trace(from.location(), Packet.of(from.mac(), to.mac(), tags, UDP), Set.of());
  }

  /** The ring with one host more than a few at each of its ports, and some others. */
  private static Fabric crowded(List<Host> others) {
    List<Host> hosts = new ArrayList<>(RING.hosts());
    for (Host first : RING.hosts()) {
      for (int i = 0; i < CrowdedPorts.FEW_HOSTS; i++) {
        hosts.add(Host.of(Mac.of(0x1000L + hosts.size()), first.location(), List.of()));
      }
    }
    hosts.addAll(others);
    return new Fabric(
        RING.network(),
        IntStream.range(0, 10).mapToObj(RING::port).collect(toImmutableList()),
        hosts.stream().map(Host::location).distinct().collect(toImmutableList()),
        hosts);
  }
}
