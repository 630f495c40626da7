package org.sidestep.engine.whatif;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sidestep.api.Replies;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.engine.Networks;
import org.sidestep.engine.Risks;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.FailureNames;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;

class WhatIfTest {
  private static final Network RING = withCapacity(Networks.ring(5), Set.of());
  private static final Demands ONE = Demands.of(List.of(Demand.of("n2", "n0", 6)));

  @Property(tries = 80, seed = "40", shrinking = ShrinkingMode.OFF)
  void failoverIsWhatPacketsDoInTheRules(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Risks.random(random, 9));
    RoutingTables tables =
        Protector.protect(
            Risks.oddTables(fabric.network(), random), Protection.values()[random.nextInt(3)]);
    Demands demands = someDemands(fabric.network(), random);
    Question question =
        Question.builder().failures(someFailures(fabric.network(), random)).growth(1.5).build();
    SimulatedNetwork rules = simulate(fabric, tables);

    WhatIf answer = WhatIf.ask(tables, demands, List.of(), question);

    compare(answer.normal(), tables, demands.scaled(1.5), fabric, rules);
    answer.failures().forEach(f -> compare(f, tables, demands.scaled(1.5), fabric, rules));
  }

  @Property(tries = 40, seed = "41", shrinking = ShrinkingMode.OFF)
  void replanningIsWhatPacketsDoInTheNewRules(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Risks.random(random, 9));
    Network network = fabric.network();
    Demands demands = someDemands(network, random);
    List<Failure> failures = someFailures(network, random);
    Function<Network, RoutingTables> odd = left -> Risks.oddTables(left, new Random(seed));
    int kind = random.nextInt(3);
    Function<Network, RoutingTables> scheme = kind == 0 ? odd : Sbr::tables;
    Replanning replanning = kind == 0 ? Replanning.by(odd) : Replanning.shortestPaths();
    RoutingTables tables = scheme.apply(network);
    Question question = Question.builder().failures(failures).replanning(replanning).build();

    for (Impact impact : WhatIf.ask(tables, demands, List.of(), question).failures()) {
      Fabric left =
          Networks.rewired(
              fabric,
              link ->
                  Optional.of(link)
                      .filter(l -> !impact.failure().hasLink(network.linkIndex(l.id()))));
      SimulatedNetwork rules =
          new SimulatedNetwork(
              fabric, Pipeline.compile(left, scheme.apply(left.network())).rules(), Set.of());
      compare(impact, tables, demands, fabric, rules);
    }
  }

  /** Sends one packet for each demand, and adds up where they go. */
  private static void compare(
      Impact impact, RoutingTables normal, Demands demands, Fabric fabric, SimulatedNetwork rules) {
    Network network = fabric.network();
    double[] loads = new double[2 * network.linkCount()];
    List<Impact.Loss> losses = new ArrayList<>();
    List<Double> stretches = new ArrayList<>();
    double weighted = 0;
    double moved = 0;
    for (Demand demand : demands.all()) {
      int from = network.nodeIndex(demand.source());
      int to = network.nodeIndex(demand.target());
      Host source = fabric.hosts().get(from);
      Packet packet = Packet.of(source.mac(), fabric.hosts().get(to).mac(), List.of());
      Trace trace = rules.trace(source.location(), packet, impact.failure());
      List<Integer> path =
          Lists.transform(
              trace.hops().subList(1, trace.hops().size()),
              hop -> Network.reverse(fabric.arc(hop.in())));
      path.forEach(arc -> loads[arc] += demand.rate());
      if (trace.outcome() != Outcome.DELIVERED) {
        losses.add(Impact.Loss.of(demand, trace.outcome() == Outcome.PARTITIONED));
      } else if (!path.equals(normal.primaryPath(from, to))) {
        double stretch = cost(network, path) / cost(network, normal.primaryPath(from, to));
        stretches.add(stretch);
        weighted += stretch * demand.rate();
        moved += demand.rate();
      }
    }
    double[] predicted = impact.loads().stream().mapToDouble(Impact.Load::rate).toArray();
    assertThat(predicted).containsExactly(loads, within(1e-9));
    assertThat(Arrays.stream(predicted).filter(load -> load == 0).count())
        .isEqualTo(Arrays.stream(loads).filter(load -> load == 0).count());
    assertThat(impact.losses()).containsExactlyInAnyOrderElementsOf(losses);
    assertThat(impact.rerouted()).isEqualTo(stretches.size());
    assertThat(impact.maxStretch())
        .isCloseTo(stretches.stream().max(Double::compare).orElse(1.0), within(1e-9));
    assertThat(impact.meanStretch()).isCloseTo(moved == 0 ? 1 : weighted / moved, within(1e-9));
  }

  @Test
  void aTurnBackLoadsItsLinkBothWaysUntilTheControllerReplans() {
    Question.Builder cut = Question.builder().failures(List.of(Failure.link(RING, 0)));

    Impact failover = ask(RING, cut).failures().get(0);
    Impact replanned = ask(RING, cut.replanning(Replanning.shortestPaths())).failures().get(0);

    assertThat(rates(failover)).containsExactly(0, 0, 6, 6, 6, 0, 6, 0, 6, 0);
    assertThat(failover.maxStretch()).isEqualTo(2.5);
    assertThat(rates(replanned)).containsExactly(0, 0, 0, 0, 6, 0, 6, 0, 6, 0);
    assertThat(replanned.maxStretch()).isEqualTo(1.5);
  }

  @Test
  void aSweepRanksItsFailuresAndKeepsEachLinksWorstLoad() {
    WhatIf answer = ask(RING, Question.builder().sweep(Protection.NODE).growth(2));

    assertThat(answer.failures()).hasSize(10);
    assertThat(answer.byLoss())
        .extracting(impact -> impact.failure().name())
        .containsExactly("node:n0", "node:n2");
    assertThat(answer.normal().overloadedCount()).isEqualTo(2);
    assertThat(answer.worstLoad(4).utilization()).contains(1.2);
    assertThat(answer.worstCause(4).name()).isEqualTo("l0");
    assertThat(answer.worstCause(3)).isEqualTo(Failure.none());
  }

  @Test
  void anLspMovesToItsBackupAndIsLostIfBothAreHit() {
    LspLoad voice = LspLoad.of("voice", 4, List.of(0), List.of(9, 7, 5, 3));
    List<Failure> failures =
        Lists.transform(List.of("l2", "l0", "l0+l2"), new FailureNames(RING)::failure);

    List<Impact> impacts =
        WhatIf.ask(
                Sbr.tables(RING),
                Demands.none(),
                List.of(voice),
                Question.builder().failures(failures).growth(2).build())
            .failures();

    assertThat(rates(impacts.get(0))).containsExactly(4, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    assertThat(rates(impacts.get(1))).containsExactly(0, 0, 0, 4, 0, 4, 0, 4, 0, 4);
    assertThat(impacts.get(1).movedLsps()).containsExactly("voice");
    assertThat(impacts.get(2).lostLsps()).containsExactly("voice");
    assertThat(impacts.get(2).peakLoad()).isZero();
  }

  @Test
  void anLspTurnsBackAtADeadLinkUntilItHasBeenMoved() {
    List<LspLoad> lsps = List.of(LspLoad.of("far", 4, List.of(0, 2), List.of(9, 7, 5)));
    Question.Builder cut = Question.builder().failures(List.of(Failure.link(RING, 1)));
    Supplier<Impact> answer =
        () -> WhatIf.ask(Sbr.tables(RING), Demands.none(), lsps, cut.build()).failures().get(0);

    assertThat(rates(answer.get())).containsExactly(4, 4, 0, 0, 0, 4, 0, 4, 0, 4);
    cut.replanning(Replanning.shortestPaths());
    assertThat(rates(answer.get())).containsExactly(0, 0, 0, 0, 0, 4, 0, 4, 0, 4);
  }

  @Test
  void aBypassServesUntilItFailsOrTheLspIsMoved() {
    Network ways = Networks.of(4, 0, 1, 0, 2, 2, 1, 0, 3, 3, 1);
    List<LspLoad> lsps =
        List.of(LspLoad.of("near", 4, List.of(0), List.of(6, 8)).taking(List.of(2, 4)));
    Question.Builder cuts =
        Question.builder().failures(List.of(Failure.link(ways, 0), Failure.link(ways, 1)));
    Supplier<List<Impact>> answer =
        () -> WhatIf.ask(Sbr.tables(ways), Demands.none(), lsps, cuts.build()).failures();

    assertThat(rates(answer.get().get(0))).containsExactly(0, 0, 4, 0, 4, 0, 0, 0, 0, 0);
    assertThat(rates(answer.get().get(1))).containsExactly(4, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    cuts.replanning(Replanning.shortestPaths());
    assertThat(rates(answer.get().get(0))).containsExactly(0, 0, 0, 0, 0, 0, 4, 0, 4, 0);
  }

  @Test
  void aLimitIsMetAtItsValueAndLeftOpenByAnUnknownCapacity() {
    Network partly = withCapacity(Networks.ring(5), Set.of("l3"));

    assertThat(ask(RING, Question.builder().maxUtilization(0.6)).withinLimit()).contains(true);
    assertThat(ask(RING, Question.builder().maxUtilization(0.59)).withinLimit()).contains(false);
    assertThat(ask(partly, Question.builder().maxUtilization(0.6)).withinLimit()).isEmpty();
    assertThat(ask(partly, Question.builder().maxUtilization(0.59)).withinLimit()).contains(false);
  }

  @Test
  void anUnknownUtilisationIsNeverZero() {
    JsonNode json = Replies.json(WhatIfAnswer.of(ask(Networks.ring(5), Question.builder())));

    assertThat(json.path("peakUtilization").isNull()).isTrue();
    assertThat(json.findValues("peakUtilization")).allMatch(JsonNode::isNull);
    assertThat(json.findValues("utilization")).isNotEmpty().allMatch(JsonNode::isNull);
    assertThat(Replies.text(WhatIfAnswer.class, json))
        .contains("unknown on 5 loaded links")
        .doesNotContain("%");
  }

  @Test
  void theBoundIsSoughtForTheGrownDemandsInTheNormalAndTheWorstState() {
    Question.Bound half = (demands, failure) -> OptionalDouble.of(demands.all().get(0).rate() / 20);

    JsonNode json =
        Replies.json(WhatIfAnswer.of(ask(RING, Question.builder().growth(2).bound(half))));

    assertThat(json.findValues("gap")).extracting(JsonNode::asDouble).containsExactly(1.0, 1.0);
  }

  @Test
  void failuresAreFoundByTheNamesThatPeopleUse() {
    FailureNames names = new FailureNames(Risks.grouped(RING, List.of(List.of(1, 3))));

    assertThat(names.failure("n1-n0").name()).isEqualTo("l0");
    assertThat(names.failure("n1").links()).containsExactly(0, 1);
    assertThat(names.failure("g0, node:n0").name()).isEqualTo("srlg:g0+node:n0");
    assertThat(names.failure("srlg:g0+l0").links()).containsExactly(0, 1, 3);
    for (String wrong : List.of("", "l0+", "node:l0", "srlg:g1", "n0-n2")) {
      assertThatThrownBy(() -> names.failure(wrong)).isInstanceOf(InvalidInputException.class);
    }
  }

  private static WhatIf ask(Network network, Question.Builder question) {
    return WhatIf.ask(Sbr.tables(network), ONE, List.of(), question.build());
  }

  private static int[] rates(Impact impact) {
    return impact.loads().stream().mapToInt(load -> (int) load.rate()).toArray();
  }

  private static double cost(Network network, List<Integer> path) {
    return path.stream().mapToDouble(network::cost).sum();
  }

  private static Network withCapacity(Network network, Set<String> except) {
    Direction ten = Direction.of(1, Optional.of(Bandwidth.ofBitsPerSecond(10)));
    return Networks.rewired(
            Fabric.conventional(network),
            l -> Optional.of(except.contains(l.id()) ? l : l.toBuilder().both(ten).build()))
        .network();
  }

  private static SimulatedNetwork simulate(Fabric fabric, RoutingTables tables) {
    return new SimulatedNetwork(fabric, Pipeline.compile(fabric, tables).rules(), Set.of());
  }

  private static Demands someDemands(Network network, Random random) {
    List<Demand> demands = new ArrayList<>();
    for (Demand pair : Demands.uniform(network, Bandwidth.ofBitsPerSecond(1)).all()) {
      demands.add(Demand.of(pair.source(), pair.target(), Math.max(0, random.nextDouble() - 0.3)));
    }
    return Demands.of(demands);
  }

  /** Links, switches and groups, alone and up to three at once. */
  private static List<Failure> someFailures(Network network, Random random) {
    List<Failure> singles = new ArrayList<>(Protection.NODE.failures(network));
    singles.addAll(Protection.SRLG.failures(network));
    List<Failure> failures = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      List<Failure> parts = new ArrayList<>();
      random.ints(1 + i / 4, 0, singles.size()).forEach(pick -> parts.add(singles.get(pick)));
      failures.add(Failure.all(parts));
    }
    return failures;
  }
}
