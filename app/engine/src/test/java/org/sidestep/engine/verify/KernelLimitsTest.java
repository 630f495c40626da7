package org.sidestep.engine.verify;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.Risks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;

class KernelLimitsTest {
  private static final Packet PLAIN = Packet.of(Mac.of(2), Mac.of(4), List.of());
  private static final Packet TAGGED = Packet.of(Mac.of(2), Mac.of(4), List.of(VlanTag.of(5, 0)));
  private static final Packet BOTH = TAGGED.labelled(17, List.of(16));
  private static final Action POP = Action.popMpls(Protocols.MPLS);
  private static final Action PUSH = Action.pushMpls();
  private static final Action OUT = Action.output(2);

  @Test
  void noCompiledRuleAsksMoreThanTheKernelDoes() {
    int turnedBackOnPartialPaths = 0;
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(7919L * seed);
      Fabric fabric = Fabric.conventional(Networks.mesh(random, 6 + random.nextInt(3)));
      Protection protection = Protection.values()[seed % Protection.values().length];
      Lsps lsps = someLsps(fabric, random);
      Map<Dpid, SwitchRules> rules = compile(fabric, protection, lsps, random);
      SimulatedNetwork network = new SimulatedNetwork(fabric, rules, Set.of());

      rules.values().forEach(held -> held.groups().values().forEach(KernelLimitsTest::checkGroup));
      for (LspClaim claim : lsps.claims()) {
        for (Failure failure : everyFailure(fabric.network())) {
          List<Hop> hops =
              network
                  .trace(claim.from(), claim.packet(), Optional.of(claim.to()), failure, 0)
                  .hops();
          assertThat(hops)
              .as("seed %s, %s with %s down", seed, claim.name(), failure)
              .noneMatch(
                  hop -> hop.dropped().filter(why -> !why.startsWith("no flow")).isPresent());
          turnedBackOnPartialPaths += turnsBackOnPartialPath(hops) ? 1 : 0;
        }
      }
      assertThat(LspVerifier.verify(network, lsps.claims(), true).violations()).isEmpty();
      Verification result = Verifier.verify(network, protection, 1, lsps.claims());
      assertThat(result.violations()).as("seed %s", seed).isEmpty();
      assertThat(result.unchecked()).isEmpty();
    }
    assertThat(turnedBackOnPartialPaths).isGreaterThan(5);
  }

  @Test
  void aLabelCannotBePoppedOrPushedOnAPacketThatCameWithATag() {
    assertThat(run(BOTH, Action.popVlan(), POP, OUT).outputs()).isEmpty();
    assertThat(run(BOTH, Action.popVlan(), PUSH, OUT).outputs()).isEmpty();
    assertThat(run(TAGGED, PUSH, OUT).dropped().orElseThrow()).contains("came with a tag");
  }

  @Test
  void aRefusalTakesTheEarlierCopiesAlong() {
    assertThat(run(BOTH, Action.output(3), POP, OUT).outputs()).isEmpty();
  }

  @Test
  void onlyTheNetChangeBetweenCommitsCounts() {
    Packet labelled = PLAIN.labelled(17, List.of(16));

    assertThat(run(BOTH, Action.popVlan(), Action.setMplsLabel(9), OUT).outputs()).hasSize(1);
    assertThat(run(BOTH, Action.popVlan(), Action.output(3), POP, OUT).outputs()).hasSize(2);
    assertThat(run(TAGGED, Action.popVlan(), PUSH, OUT).outputs()).hasSize(1);
    assertThat(run(labelled, Action.pushVlan(), POP, OUT).outputs()).hasSize(1);
  }

  @Test
  void aFourthLabelOrOneOnAnUnknownEthertypeDropsThePacket() {
    Packet lacp = Packet.of(Mac.of(2), Mac.of(4), List.of(), Transport.of(0x8809, 0, 0, 0));

    assertThat(run(PLAIN, PUSH, PUSH, PUSH, OUT).outputs()).hasSize(1);
    assertThat(run(PLAIN, PUSH, PUSH, PUSH, PUSH, OUT).outputs()).isEmpty();
    assertThat(run(lacp, PUSH, OUT).outputs()).isEmpty();
  }

  @Test
  void aBucketPushesOnlyOnce() {
    assertThat(run(PLAIN, Action.group(1)).outputs().get(0).packet().labels()).hasSize(1);
  }

  /** The flow that pops the tag is in another table than the rest, as it may be in a pipeline. */
  private static Hop run(Packet packet, Action first, Action... rest) {
    SwitchRules rules =
        SwitchRules.of(
            List.of(
                Flow.of(FlowKey.of(0, 1, Match.any()), List.of(first)).thenTable(1),
                Flow.of(FlowKey.of(1, 1, Match.any()), List.of(rest))),
            List.of(Group.of(1, Group.Type.ALL, List.of(Bucket.of(List.of(PUSH, PUSH, OUT))))));
    return new SimulatedSwitch(rules).process(SwitchPort.of(Dpid.of(1), 1), packet, port -> true);
  }

  private static void checkGroup(Group group) {
    for (Bucket bucket : group.buckets()) {
      assertThat(bucket.actions()).extracting(Action::type).doesNotHaveDuplicates();
    }
  }

  private static boolean turnsBackOnPartialPath(List<Hop> hops) {
    return hops.stream()
        .filter(hop -> hop.packet().labels().size() == 2 && hop.packet().tags().isEmpty())
        .flatMap(hop -> hop.outputs().stream())
        .anyMatch(output -> !output.tags().isEmpty());
  }

  private static Iterable<Failure> everyFailure(Network network) {
    return Iterables.concat(
        List.of(Failure.none()),
        Protection.NODE.failures(network),
        Protection.SRLG.failures(network));
  }

  private static Lsps someLsps(Fabric fabric, Random random) {
    Lsps lsps = new Lsps(fabric);
    int nodes = fabric.network().nodeCount();
    for (int port = 1; port <= 6; port++) {
      int from = random.nextInt(nodes);
      int to = (from + 1 + random.nextInt(nodes - 1)) % nodes;
      lsps.add(
          Lsps.spec(port, "n" + from, "n" + to + (random.nextBoolean() ? "/1" : ""))
              .put("twoWay", random.nextInt(4) == 0));
    }
    for (int round = 0; round < 4; round++) {
      lsps.congest(random);
    }
    return lsps;
  }

  /** Shortest paths or the arbitrary trees of a plan, with or without congestion detours. */
  private static Map<Dpid, SwitchRules> compile(
      Fabric fabric, Protection protection, Lsps lsps, Random random) {
    Network network = fabric.network();
    RoutingTables tables =
        Protector.protect(
            random.nextBoolean() ? Sbr.tables(network) : Risks.oddTables(network, random),
            protection);
    Detours detours =
        random.nextBoolean() ? Networks.detours(fabric, tables, random) : Detours.none();
    return Pipeline.compile(fabric, tables, SwitchTags.of(fabric), detours)
        .with(lsps.all(), fabric, SwitchTags.of(fabric), Program.empty())
        .rules();
  }
}
