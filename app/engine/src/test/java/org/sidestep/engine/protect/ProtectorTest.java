package org.sidestep.engine.protect;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.Risks;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Verifier;

class ProtectorTest {
  /** Towards n0, the backup of n2 runs by n3 into n1, the very switch behind its primary link. */
  private static final Network TRAP =
      Networks.of(7, 1, 0, 2, 1, 2, 3, 3, 1, 2, 4, 4, 5, 5, 6, 6, 0);

  @Property(tries = 100, seed = "30", shrinking = ShrinkingMode.OFF)
  void anyTreesSurviveOneFailureAndNeverLoopUnderTwo(@ForAll long seed) {
    Random random = new Random(seed);
    RoutingTables tables = someTables(random, 11);
    SimulatedNetwork network = simulate(tables);

    assertThat(Verifier.verify(network, tables.protection(), 2).violations()).isEmpty();
  }

  @Property(tries = 30, seed = "31", shrinking = ShrinkingMode.OFF)
  void noCombinationOfDeadLinksLoopsAPacket(@ForAll long seed) {
    Random random = new Random(seed);
    RoutingTables tables = someTables(random, 10);
    SimulatedNetwork network = simulate(tables);
    List<Host> hosts = fabric(tables).hosts();

    for (int round = 0; round < 20; round++) {
      int links = tables.network().linkCount();
      Set<Integer> down = random.ints(links / 2, 0, links).boxed().collect(Collectors.toSet());
      assertThat(flood(network, hosts.get(random.nextInt(hosts.size())), down).outcome())
          .isIn(Outcome.DELIVERED, Outcome.BLACK_HOLE);
    }
  }

  @Property(tries = 40, seed = "32", shrinking = ShrinkingMode.OFF)
  void detouredPacketsSurviveToo(@ForAll long seed) {
    Random random = new Random(seed);
    RoutingTables tables = someTables(random, 7);
    Fabric fabric = fabric(tables);
    Map<Dpid, SwitchRules> rules =
        Pipeline.compile(
                fabric, tables, SwitchTags.of(fabric), Networks.detours(fabric, tables, random))
            .rules();

    assertThat(
            Verifier.verify(new SimulatedNetwork(fabric, rules, Set.of()), tables.protection(), 2)
                .violations())
        .isEmpty();
  }

  @Property(tries = 20, seed = "33", shrinking = ShrinkingMode.OFF)
  void broadcastsReachAllThatIsLeftInOneTag(@ForAll long seed) {
    RoutingTables tables = someTables(new Random(seed), 8);
    SimulatedNetwork network = simulate(tables);

    for (Failure failure : tables.protection().failures(tables.network())) {
      for (int node = 0; node < tables.network().nodeCount(); node++) {
        Host host = fabric(tables).hosts().get(node);
        Packet packet = Packet.of(host.mac(), Mac.broadcast(), List.of());
        Trace trace = network.trace(host.location(), packet, failure);
        assertThat(trace.outcome())
            .isEqualTo(failure.hasNode(node) ? Outcome.PARTITIONED : Outcome.DELIVERED);
        assertThat(trace.hops()).allMatch(hop -> hop.packet().tags().size() <= 1);
      }
    }
  }

  @Test
  void goesRoundTheSwitchThatALinksBackupRunsInto() {
    assertThat(
            Verifier.verify(simulate(protect(TRAP, Protection.LINK)), Protection.NODE, 1)
                .violations())
        .anyMatch(trace -> trace.failure().equals("node:n1"));
    RoutingTables tables = protect(TRAP, Protection.NODE);

    assertThat(path(tables, 2, 0, Failure.node(TRAP, 1))).containsExactly(4, 5, 6, 0);
    assertThat(path(tables, 2, 0, Failure.link(TRAP, 1))).containsExactly(4, 5, 6, 0);
    assertThat(path(tables, 2, 1, Failure.link(TRAP, 1))).containsExactly(3, 1);
  }

  @Test
  void aCutVertexStillHasItsLinksProtected() {
    Network bowTie = Networks.of(5, 0, 1, 1, 2, 2, 0, 2, 3, 3, 4, 4, 2);

    assertThat(path(protect(bowTie, Protection.NODE), 0, 4, Failure.link(bowTie, 2)))
        .containsExactly(1, 2, 4);
  }

  @Test
  void aParallelLinkIsNoWayRoundItsSwitch() {
    Network doubled = Networks.of(5, 0, 1, 0, 1, 1, 2, 0, 3, 3, 4, 4, 2);

    assertThat(path(protect(doubled, Protection.NODE), 0, 2, Failure.node(doubled, 1)))
        .containsExactly(3, 4, 2);
  }

  @Test
  void findsOutOnTheWayWhichOfTwoGroupsIsDown() {
    // Link 0 shares one group with the far link by n2, and another with the far link by n3.
    Network network =
        Risks.grouped(
            Networks.of(4, 0, 1, 0, 2, 2, 1, 0, 3, 3, 1), List.of(List.of(0, 2), List.of(0, 4)));
    RoutingTables tables = protect(network, Protection.SRLG);

    assertThat(path(tables, 0, 1, Failure.group(network, "g0"))).containsExactly(2, 0, 3, 1);
    assertThat(path(tables, 0, 1, Failure.group(network, "g1"))).containsExactly(2, 1);
    assertThat(Verifier.verify(simulate(tables), Protection.SRLG, 1).ok()).isTrue();
  }

  @Test
  void saysSoWhenLabelsRunOutAndStillProtectsLinks() {
    // Each group leaves only one of the links into n0. The costs make a packet from n1 try them at
    // n2 and at n3 in turn, so it crosses the link between those under ever new labels.
    Network.Builder hubs = Network.builder();
    Networks.of(4).nodes().forEach(hubs::add);
    Networks.of(4, 1, 0, 1, 2, 2, 3).links().forEach(hubs::add);
    List<List<Integer>> groups = new ArrayList<>();
    for (int link = 3; link < 27; link++) {
      int kept = link;
      Direction cost = Direction.of(10 * link, Optional.empty());
      hubs.add(Link.builder("l" + link, "n" + (2 + link % 2), "n0").both(cost).build());
      groups.add(
          IntStream.range(0, 27)
              .filter(l -> l == 0 || (l > 2 && l != kept))
              .boxed()
              .collect(Collectors.toList()));
    }
    RoutingTables tables = protect(Risks.grouped(hubs.build(), groups), Protection.SRLG);
    SimulatedNetwork simulated = simulate(tables);

    assertThat(Protector.warning(tables).orElseThrow()).contains("incomplete", "from n1 to n0");
    assertThat(Verifier.verify(simulated, Protection.SRLG, 1).violations())
        .isNotEmpty()
        .allMatch(trace -> trace.outcome() == Outcome.BLACK_HOLE);
    assertThat(Verifier.verify(simulated, Protection.LINK, 1).ok()).isTrue();
  }

  @Test
  void warnsOfATopologyWithoutGroups() {
    assertThat(Protector.warning(protect(TRAP, Protection.SRLG)).orElseThrow())
        .startsWith("no link is in a shared-risk group");
    assertThat(Protector.warning(protect(TRAP, Protection.NODE))).isEmpty();
  }

  @Test
  void theVerifierMissesNoRepairEntryThatIsTakenAway() {
    RoutingTables tables = protect(TRAP, Protection.NODE);
    Fabric fabric = fabric(tables);
    Map<Dpid, SwitchRules> rules = Pipeline.compile(fabric, tables).rules();
    Predicate<Flow> labelled =
        flow -> flow.key().match().fields().getOrDefault(Field.VLAN_VID, 0L) > 2048;
    int sabotaged = 0;

    for (Dpid victim : rules.keySet()) {
      SwitchRules held = rules.get(victim);
      assertThat(Flows.routedTags(held)).containsExactlyInAnyOrder(1, 2, 3, 4, 5, 6, 7);
      for (Flow flow : Maps.filterValues(held.flows(), labelled::test).values()) {
        SwitchRules less =
            SwitchRules.of(
                Maps.filterValues(held.flows(), other -> !flow.equals(other)).values(),
                held.groups().values());
        Map<Dpid, SwitchRules> broken =
            Maps.transformEntries(rules, (dpid, own) -> victim.equals(dpid) ? less : own);
        assertThat(
                Verifier.verify(new SimulatedNetwork(fabric, broken, Set.of()), Protection.NODE, 1)
                    .violations())
            .isNotEmpty()
            .allMatch(trace -> trace.outcome() == Outcome.BLACK_HOLE);
        sabotaged++;
      }
    }
    assertThat(sabotaged).isPositive();
  }

  @Test
  void linkProtectionTakesTheRepairsOffAgain() {
    Fabric fabric = Fabric.conventional(TRAP);
    RoutingTables back = Protector.protect(protect(TRAP, Protection.NODE), Protection.LINK);

    assertThat(Pipeline.compile(fabric, back).rules()).isEqualTo(Networks.compile(fabric).rules());
  }

  private static RoutingTables someTables(Random random, int maxNodes) {
    Network network = Risks.random(random, maxNodes);
    return Protector.protect(
        random.nextBoolean() ? Sbr.tables(network) : Risks.oddTables(network, random),
        random.nextBoolean() ? Protection.NODE : Protection.SRLG);
  }

  private static RoutingTables protect(Network network, Protection protection) {
    return Protector.protect(Sbr.tables(network), protection);
  }

  private static Fabric fabric(RoutingTables tables) {
    return Fabric.conventional(tables.network());
  }

  private static SimulatedNetwork simulate(RoutingTables tables) {
    Fabric fabric = fabric(tables);
    return new SimulatedNetwork(fabric, Pipeline.compile(fabric, tables).rules(), Set.of());
  }

  private static Trace flood(SimulatedNetwork network, Host from, Set<Integer> down) {
    return network.trace(from.location(), Packet.of(from.mac(), Mac.broadcast(), List.of()), down);
  }

  /** The nodes after the first. */
  private static List<Integer> path(RoutingTables tables, int from, int to, Failure failure) {
    List<Integer> nodes = new ArrayList<>();
    tables.follow(from, to, failure, arc -> nodes.add(tables.network().head(arc)));
    return nodes;
  }
}
