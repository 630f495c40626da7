package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.Risks;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Verification;
import org.sidestep.engine.verify.Verifier;

class UpdateOrderTest {
  @Property(tries = 60, seed = "7")
  void aChangeOfCostsLosesNothingAtAnyPoint(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric before = Fabric.conventional(Networks.random(random, 7));

    checkEveryPoint(before, recosted(before, random), random);
  }

  @Property(tries = 60, seed = "8")
  void aLinksLossAndReturnLoseNothingAtAnyPoint(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric whole = Fabric.conventional(Networks.random(random, 7));
    int link = random.nextInt(whole.network().linkCount());
    Fabric cut = Networks.without(whole, "l" + link);

    checkEveryPoint(whole, cut, random);
    if (!Bridges.of(whole.network()).get(link)) {
      checkEveryPoint(cut, whole, random);
    }
  }

  @Test
  void aRingOfFiveNeverLoopsOrDropsWhileItsTablesChange() {
    Fabric ring = Fabric.conventional(Networks.ring(5));
    for (int link = 0; link < 5; link++) {
      checkEveryPoint(ring, Networks.without(ring, "l" + link), new Random(link));
      checkEveryPoint(Networks.without(ring, "l" + link), ring, new Random(link));
    }
  }

  @Property(tries = 40, seed = "9")
  void anInterruptedUpdateIsASafeStartForTheNext(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Networks.random(random, 7));
    Map<Dpid, SwitchRules> rules = new HashMap<>(Networks.compile(fabric).rules());

    for (int round = 0; round < 3; round++) {
      List<Map.Entry<Dpid, Changes>> changes =
          oneByOne(UpdateOrder.steps(rules, Networks.compile(recosted(fabric, random))), random);
      for (Map.Entry<Dpid, Changes> change :
          changes.subList(0, random.nextInt(changes.size() + 1))) {
        rules.put(change.getKey(), rules.get(change.getKey()).after(change.getValue()));
        assertThat(
                Verifier.verify(new SimulatedNetwork(fabric, rules, Set.of()), Protection.LINK, 0)
                    .violations())
            .isEmpty();
      }
    }
  }

  @Property(tries = 12, seed = "13", shrinking = ShrinkingMode.OFF)
  void detoursComeAndGoAndOutliveAFailureWithoutLoss(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric whole = Fabric.conventional(Networks.random(random, 5));
    Fabric cut = Networks.without(whole, "l0");
    Detours detours = Networks.detours(whole, random);
    Detours paused =
        detours.pausedWhereChanged(
            whole, Sbr.tables(whole.network()), cut, Sbr.tables(cut.network()));
    Program detoured = Networks.compile(whole, detours);

    checkEveryPoint(Networks.compile(whole), detoured, whole, random);
    checkEveryPoint(detoured, Networks.compile(cut, paused), cut, random);
    checkEveryPoint(
        Networks.compile(cut, paused), Networks.compileWithDetours(cut, random), cut, random);
    checkEveryPoint(detoured, Networks.compile(whole), whole, random);
  }

  @Property(tries = 25, seed = "21", shrinking = ShrinkingMode.OFF)
  void treesAndProtectionChangeWithoutLossOrLoop(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Risks.random(random, 6));
    RoutingTables before = protectedAnyhow(Risks.oddTables(fabric.network(), random), random);
    RoutingTables after =
        protectedAnyhow(
            random.nextBoolean() ? before : Risks.oddTables(fabric.network(), random), random);

    checkEveryPoint(
        Pipeline.compile(fabric, before), Pipeline.compile(fabric, after), fabric, random);
  }

  @Property(tries = 25, seed = "22", shrinking = ShrinkingMode.OFF)
  void trafficOnRepairsIsNotLostWhileTheControllerReplans(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric whole = Fabric.conventional(Risks.random(random, 7));
    Protection protection = random.nextBoolean() ? Protection.NODE : Protection.SRLG;
    Failure failure = Iterables.getLast(protection.failures(whole.network()));
    Fabric cut =
        Networks.rewired(
            whole,
            link ->
                Optional.of(link).filter(l -> !failure.hasLink(whole.network().linkIndex(l.id()))));

    checkEveryPoint(
        Pipeline.compile(whole, Protector.protect(Sbr.tables(whole.network()), protection)),
        Pipeline.compile(cut, protectedAnyhow(Sbr.tables(cut.network()), random)),
        cut,
        random);
  }

  @Property(tries = 5, seed = "23", shrinking = ShrinkingMode.OFF)
  void protectionChangesUnderDetoursWithoutLoss(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Risks.random(random, 5));
    RoutingTables tables = Protector.protect(Sbr.tables(fabric.network()), Protection.SRLG);
    Detours detours = Networks.detours(fabric, random);
    Program plain = Networks.compile(fabric, detours);
    Program repaired = Pipeline.compile(fabric, tables, SwitchTags.of(fabric), detours);

    checkEveryPoint(plain, repaired, fabric, random);
    checkEveryPoint(repaired, plain, fabric, random);
  }

  private static RoutingTables protectedAnyhow(RoutingTables tables, Random random) {
    return Protector.protect(tables, Protection.values()[random.nextInt(3)]);
  }

  @Test
  void touchesOnlyWhatDiffers() {
    Fabric ring = Fabric.conventional(Networks.ring(5));
    List<Integer> ports = IntStream.range(0, 10).mapToObj(ring::port).collect(toImmutableList());
    Fabric oneHostFewer =
        new Fabric(ring.network(), ports, ring.edgePorts(), ring.hosts().subList(1, 5));
    Program program = Networks.compile(ring);

    assertThat(UpdateOrder.steps(program.rules(), Networks.compile(ring))).isEmpty();
    // One flow at each of four other switches; at its own, a source, a local and a deliver flow.
    assertThat(
            UpdateOrder.steps(Networks.compile(oneHostFewer).rules(), program).stream()
                .mapToInt(Step::size)
                .sum())
        .isEqualTo(7);
  }

  @Test
  void waitsForPacketsUnderWayBeforeItTakesAnythingFromThem() {
    Fabric ring = Fabric.conventional(Networks.ring(5));
    List<Step> steps =
        UpdateOrder.steps(
            Networks.compile(ring).rules(), Networks.compile(Networks.without(ring, "l0")));

    Step firstRemoval =
        steps.stream()
            .filter(
                step -> step.changes().values().stream().anyMatch(c -> !c.removeFlows().isEmpty()))
            .findFirst()
            .orElseThrow();
    assertThat(steps).filteredOn(Step::afterDrain).containsExactly(firstRemoval);
  }

  /** After each single rule: all is delivered in the new network, and no further failure loops. */
  private static void checkEveryPoint(Fabric before, Fabric after, Random random) {
    checkEveryPoint(Networks.compile(before), Networks.compile(after), after, random);
  }

  private static void checkEveryPoint(
      Program installed, Program wanted, Fabric after, Random random) {
    Map<Dpid, SwitchRules> rules = new HashMap<>(installed.rules());
    for (Map.Entry<Dpid, Changes> change : oneByOne(UpdateOrder.steps(rules, wanted), random)) {
      rules.put(change.getKey(), rules.get(change.getKey()).after(change.getValue()));
      Verification result =
          Verifier.verify(new SimulatedNetwork(after, rules, Set.of()), Protection.LINK, 1);
      assertThat(result.violations())
          .allMatch(
              trace -> trace.outcome() == Outcome.BLACK_HOLE && !trace.failedLinks().isEmpty());
    }
    assertThat(rules).isEqualTo(wanted.rules());
  }

  /** The steps as single rules, shuffled within each step. */
  private static List<Map.Entry<Dpid, Changes>> oneByOne(List<Step> steps, Random random) {
    List<Map.Entry<Dpid, Changes>> all = new ArrayList<>();
    for (Step step : steps) {
      List<Map.Entry<Dpid, Changes>> singles = new ArrayList<>();
      step.changes()
          .forEach(
              (dpid, changes) -> {
                Consumer<Changes.Builder> add =
                    single -> singles.add(Map.entry(dpid, single.build()));
                changes.addGroups().forEach(group -> add.accept(Changes.builder().add(group)));
                changes
                    .modifyGroups()
                    .forEach(group -> add.accept(Changes.builder().modify(group)));
                changes.putFlows().forEach(flow -> add.accept(Changes.builder().put(flow)));
                changes.removeFlows().forEach(flow -> add.accept(Changes.builder().remove(flow)));
                changes
                    .removeGroups()
                    .forEach(group -> add.accept(Changes.builder().remove(group)));
              });
      Collections.shuffle(singles, random);
      all.addAll(singles);
    }
    return all;
  }

  private static Fabric recosted(Fabric fabric, Random random) {
    return Networks.rewired(
        fabric,
        link ->
            Optional.of(
                link.toBuilder()
                    .both(Direction.of(1 + random.nextInt(9), Optional.empty()))
                    .build()));
  }
}
