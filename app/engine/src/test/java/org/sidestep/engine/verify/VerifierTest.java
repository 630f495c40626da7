package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.api.text.Text;
import org.sidestep.engine.Networks;
import org.sidestep.engine.Risks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

class VerifierTest {
  private static final Fabric RING = Fabric.conventional(Networks.ring(5));
  private static final Dpid FIRST = Dpid.of(1);

  private final Map<Dpid, SwitchRules> rules = new HashMap<>(Networks.compile(RING).rules());

  @Test
  void countsEveryPairUnderEveryFailure() {
    Verification result = verify(1);

    assertThat(result.ok()).isTrue();
    assertThat(result.pairs()).isEqualTo(20);
    assertThat(result.outcomes()).containsEntry(Outcome.DELIVERED, 20L * (1 + 5) + 5);
  }

  @Test
  void aCutBridgeIsAPartitionAndNoViolation() {
    Fabric line = Fabric.conventional(Networks.of(3, 0, 1));
    Verification result =
        Verifier.verify(
            new SimulatedNetwork(line, Networks.compile(line).rules(), Set.of()),
            Protection.LINK,
            1);

    assertThat(result.ok()).isTrue();
    assertThat(result.outcomes()).containsEntry(Outcome.PARTITIONED, 2L + 4 * 2);
  }

  @Test
  void findsAMissingBackupBucket() {
    editFailoverGroups(buckets -> buckets.subList(0, 1));

    assertThat(verify(0).ok()).isTrue();
    assertThat(verify(1).violations())
        .isNotEmpty()
        .allMatch(
            trace -> trace.outcome() == Outcome.BLACK_HOLE && trace.failedLinks().size() == 1);
  }

  @Test
  void findsAWrongWatchPort() {
    editFailoverGroups(
        buckets -> List.of(Bucket.watching(1, buckets.get(0).actions()), buckets.get(1)));

    assertThat(outcomes(1)).containsExactly(Outcome.BLACK_HOLE);
  }

  @Test
  void findsATurnBackThatNamesItsPort() {
    editFailoverGroups(
        buckets -> {
          Bucket backup = buckets.get(1);
          Action plain = Action.output(backup.watchPort().getAsInt());
          return List.of(
              buckets.get(0),
              Bucket.of(backup.watchPort(), List.of(backup.actions().get(0), plain)));
        });

    assertThat(verify(1).violations())
        .isNotEmpty()
        .allMatch(trace -> Iterables.getLast(trace.path()).equals("n0"));
  }

  @Test
  void findsALoopAndShowsIt() {
    override(FIRST, Match.of(Field.IN_PORT, 2), Action.outputInPort());
    override(Dpid.of(2), Match.of(Field.IN_PORT, 2), Action.outputInPort());

    assertThat(verify(0).violations().get(0).outcome()).isEqualTo(Outcome.LOOP);
    assertThat(verify(0).violations().get(0).path()).containsExactly("n1", "n0", "n1", "n0");
  }

  @Test
  void findsALoopWhoseHeadersNeverRepeat() {
    override(FIRST, Match.of(Field.IN_PORT, 2), Action.pushVlan(), Action.outputInPort());
    override(Dpid.of(2), Match.of(Field.IN_PORT, 2), Action.outputInPort());

    assertThat(outcomes(0)).containsExactly(Outcome.LOOP);
  }

  @Test
  void findsABroadcastStorm() {
    rules
        .keySet()
        .forEach(
            dpid ->
                override(
                    dpid,
                    Match.of(Field.ETH_DST, Mac.broadcast().value()),
                    Action.output(1),
                    Action.output(2),
                    Action.output(3)));

    assertThat(outcomes(0)).containsExactly(Outcome.LOOP);
  }

  @Test
  void findsATagLeftOnADuplicateAndALeak() {
    Match toFirst = Match.of(Field.ETH_DST, RING.hosts().get(0).mac().value());
    override(FIRST, toFirst, Action.output(1));
    assertThat(outcomes(0)).containsExactly(Outcome.MISDELIVERED);

    override(FIRST, toFirst, Action.popVlan(), Action.output(1), Action.output(1));
    assertThat(outcomes(0)).containsExactly(Outcome.MISDELIVERED);

    override(FIRST, toFirst, Action.popVlan(), Action.output(1));
    assertThat(outcomes(0)).isEmpty();

    override(Dpid.of(2), toFirst.and(Field.IN_PORT, 3), Action.popVlan(), Action.output(1));
    assertThat(outcomes(0)).containsExactly(Outcome.MISDELIVERED);
  }

  @Test
  void findsARuleThatSinglesOutOneSourceInTheCore() {
    override(FIRST, Match.of(Field.ETH_SRC, RING.hosts().get(2).mac().value()));

    assertThat(verify(0).violations())
        .extracting(Trace::path)
        .as("its unicast, and its floods")
        .containsExactly(ImmutableList.of("n2", "n1", "n0"), ImmutableList.of("n2"));
  }

  @Test
  void findsAFaultThatOnlySomeFlowsMeet() {
    Match tcp6 = Match.of(Field.ETH_TYPE, Protocols.IPV6).and(Field.IP_PROTO, Protocols.TCP);
    override(FIRST, tcp6.andBits(Field.L4_SRC, 0x40, 0xc0).and(Field.L4_DST, 443));

    assertThat(verify(0).trafficClasses()).isEqualTo(2);
    assertThat(verify(0).violations())
        .isNotEmpty()
        .allMatch(
            trace -> trace.hops().get(0).packet().transport().toString().equals("tcp6 64>443"));
  }

  @Test
  void aPortThatIsUpButLeadsNowhereSwallowsPackets() {
    Fabric cut = Networks.without(RING, "l0");

    assertThat(Verifier.verify(new SimulatedNetwork(cut, rules, Set.of()), Protection.LINK, 0).ok())
        .isTrue();
    assertThat(
            Verifier.verify(
                    new SimulatedNetwork(cut, rules, Set.of(RING.start(0))), Protection.LINK, 0)
                .ok())
        .isFalse();
  }

  @Property(tries = 30, seed = "10")
  void skippingIrrelevantFailuresChangesNoCount(@ForAll long seed) {
    Fabric fabric = Fabric.conventional(Networks.random(new Random(seed), 7));
    SimulatedNetwork network =
        new SimulatedNetwork(fabric, Networks.compile(fabric).rules(), Set.of());
    Set<Set<Integer>> failures = new HashSet<>(Set.of(Set.of()));
    for (int a = 0; a < fabric.network().linkCount(); a++) {
      for (int b = 0; b <= a; b++) {
        failures.add(ImmutableSet.of(a, b));
      }
    }
    Map<Outcome, Long> counted =
        new EnumMap<>(Maps.toMap(List.of(Outcome.values()), outcome -> 0L));
    counted.put(Outcome.DELIVERED, (long) fabric.edgePorts().size());
    for (List<Host> pair : Lists.cartesianProduct(fabric.hosts(), fabric.hosts())) {
      Packet packet = Packet.of(pair.get(0).mac(), pair.get(1).mac(), List.of());
      for (Set<Integer> failed :
          pair.get(0).equals(pair.get(1)) ? Set.<Set<Integer>>of() : failures) {
        counted.merge(
            network.trace(pair.get(0).location(), packet, failed).outcome(), 1L, Long::sum);
      }
    }

    assertThat(Verifier.verify(network, Protection.LINK, 2).outcomes()).isEqualTo(counted);
  }

  @Test
  void explainsTheBlackHolesOfTwoFailures() {
    Fabric mesh = Fabric.conventional(Networks.of(4, 0, 1, 1, 2, 2, 3, 3, 0, 0, 2, 1, 3));
    SimulatedNetwork network = new SimulatedNetwork(mesh, Networks.compile(mesh).rules(), Set.of());

    Verification result = Verifier.verify(network, Protection.LINK, 2);

    DoubleFailures found = result.doubleFailures();
    assertThat(found.blackHoles())
        .isPositive()
        .isEqualTo(result.outcomes().get(Outcome.BLACK_HOLE));
    assertThat(found.byPair().values().asList()).isSortedAccordingTo(Comparator.reverseOrder());
    found.byPair().forEach((pair, cases) -> assertThat(cases).isEqualTo(blackHoles(network, pair)));
    assertThat(found.example().orElseThrow().outcome()).isEqualTo(Outcome.BLACK_HOLE);
    assertThat(found.example().orElseThrow().failedLinks())
        .isEqualTo(found.byPair().keySet().asList().get(0));
    assertThat(Text.of(VerifyAnswer.of(result, mesh, Map.of(), List.of(), Optional.empty())))
        .contains(
            "Two failures at once cause " + found.blackHoles() + " black holes",
            "fails over only once",
            String.join(" and ", found.byPair().keySet().asList().get(0)) + " down: black-hole")
        .endsWith("OK: no violation\n");
  }

  private static long blackHoles(SimulatedNetwork network, List<String> links) {
    Fabric fabric = network.fabric();
    Set<Integer> failed = links.stream().map(fabric.network()::linkIndex).collect(toImmutableSet());
    return Lists.cartesianProduct(fabric.hosts(), fabric.hosts()).stream()
        .map(
            pair ->
                network.trace(
                    pair.get(0).location(),
                    Packet.of(pair.get(0).mac(), pair.get(1).mac(), List.of()),
                    failed))
        .filter(trace -> trace.outcome() == Outcome.BLACK_HOLE)
        .count();
  }

  @Property(tries = 40, seed = "24")
  void countsAndJudgesSwitchesAndGroupsAsSingleTracesDo(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Risks.random(random, 7));
    Protection protection = random.nextBoolean() ? Protection.NODE : Protection.SRLG;
    // These rules protect only links, so they have black holes to count.
    SimulatedNetwork network =
        new SimulatedNetwork(fabric, Networks.compile(fabric).rules(), Set.of());
    Multiset<Outcome> counted = EnumMultiset.create(Outcome.class);
    counted.add(Outcome.DELIVERED, fabric.edgePorts().size());
    for (List<Host> pair : Lists.cartesianProduct(fabric.hosts(), fabric.hosts())) {
      Packet packet = Packet.of(pair.get(0).mac(), pair.get(1).mac(), List.of());
      if (!pair.get(0).equals(pair.get(1))) {
        Iterables.concat(List.of(Failure.none()), protection.failures(fabric.network()))
            .forEach(f -> counted.add(network.trace(pair.get(0).location(), packet, f).outcome()));
      }
    }

    Verification result = Verifier.verify(network, protection, 1);
    result.outcomes().forEach((outcome, n) -> assertThat(n).isEqualTo(counted.count(outcome)));
    assertThat(result.violationCount()).isEqualTo(counted.count(Outcome.BLACK_HOLE));
  }

  @Test
  void aSwitchThatIsDownServesNotEvenItsOwnHosts() {
    Network one = Fabric.conventional(Networks.of(1)).network();
    List<SwitchPort> ports = List.of(SwitchPort.of(FIRST, 1), SwitchPort.of(FIRST, 2));
    List<Host> hosts = Lists.transform(ports, at -> Host.of(Mac.of(2L * at.port()), at, List.of()));
    Fabric fabric = new Fabric(one, List.of(), ports, hosts);
    SimulatedNetwork network =
        new SimulatedNetwork(fabric, Networks.compile(fabric).rules(), Set.of());

    Trace trace =
        network.trace(
            ports.get(0), Packet.of(Mac.of(2), Mac.of(4), List.of()), Failure.node(one, 0));

    assertThat(trace.outcome()).isEqualTo(Outcome.PARTITIONED);
    assertThat(trace.failure()).isEqualTo("node:n0");
    assertThat(trace.hops()).singleElement().matches(hop -> hop.outputs().isEmpty());
    assertThat(Verifier.verify(network, Protection.NODE, 1).outcomes())
        .containsEntry(Outcome.PARTITIONED, 2L);
  }

  private Verification verify(int failures) {
    return Verifier.verify(new SimulatedNetwork(RING, rules, Set.of()), Protection.LINK, failures);
  }

  private Set<Outcome> outcomes(int failures) {
    return verify(failures).violations().stream().map(Trace::outcome).collect(toImmutableSet());
  }

  private void override(Dpid dpid, Match match, Action... actions) {
    Flow flow = Flow.of(FlowKey.of(0, 65_000, match), List.of(actions));
    rules.put(dpid, rules.get(dpid).after(Changes.builder().put(flow).build()));
  }

  private void editFailoverGroups(UnaryOperator<List<Bucket>> edit) {
    Changes.Builder changes = Changes.builder();
    for (Group group : rules.get(FIRST).groups().values()) {
      if (group.type() == Group.Type.FAST_FAILOVER) {
        changes.modify(Group.of(group.id(), group.type(), edit.apply(group.buckets())));
      }
    }
    rules.put(FIRST, rules.get(FIRST).after(changes.build()));
  }
}
