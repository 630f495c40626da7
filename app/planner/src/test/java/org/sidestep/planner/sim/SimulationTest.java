package org.sidestep.planner.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.sidestep.planner.sim.Fixtures.SECOND;
import static org.sidestep.planner.sim.Fixtures.cbr;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;

class SimulationTest {
  private static final Thresholds LIMITS = Thresholds.standard();
  private static final RoutingTables PAIR = Sbr.tables(Fixtures.of(2, 0, 1));
  private static final RoutingTables TRIANGLE = Sbr.tables(Fixtures.ring(3));

  @Test
  void aLonePacketTakesItsSendingTimeAndTheDelayAtEachHop() {
    ForwardingScheme line =
        ForwardingScheme.shortestPaths(Sbr.tables(Fixtures.of(4, 0, 1, 1, 2, 2, 3)), LIMITS);
    IntervalReport report = new Simulation(line, List.of(cbr(0, 3, "1M")), 1).run(SECOND);
    assertThat(report.total().sent()).isEqualTo(125);
    assertThat(report.total().meanDelay()).isCloseTo(3 * 0.0018, within(1e-12));
    assertThat(report.utilisation(0)).isCloseTo(0.1, within(1e-9));
    assertThat(report.utilisation(1)).isZero();
  }

  @Test
  void aQueueHoldsItsSizeBesideThePacketBeingSent() {
    List<UdpFlow> burst = new ArrayList<>();
    IntStream.range(0, 60).forEach(i -> burst.add(cbr(0, 1, "1k").startingAt(Duration.ZERO)));
    PacketCounts total =
        new Simulation(ForwardingScheme.shortestPaths(PAIR, LIMITS), burst, 1).run(SECOND).total();
    assertThat(total.delivered()).isEqualTo(51);
    assertThat(total.lost(Loss.QUEUE_FULL)).isEqualTo(9);
  }

  /** The Pollaczek-Khinchine mean wait is rho / (2 (1 - rho)) sending times. */
  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.5, 0.8})
  void waitsAsAnMd1QueueDoes(double load) {
    Source source = Source.poisson(Bandwidth.ofBitsPerSecond(load * 1e7));
    ForwardingScheme scheme =
        ForwardingScheme.shortestPaths(PAIR, Thresholds.of(10_000, 10_000, 1));
    Simulation run = new Simulation(scheme, List.of(UdpFlow.of(0, 1, source, 1000)), 1);
    double wait = run.run(Duration.ofSeconds(1500)).total().meanDelay() - 0.0018;
    assertThat(wait).isCloseTo(0.0008 * load / (2 * (1 - load)), withinPercentage(2));
  }

  @Test
  void detoursCarryWhatATriangleWouldDrop() {
    List<UdpFlow> flows = List.of(cbr(0, 1, "14M"));
    PacketCounts plain = settled(new Simulation(ForwardingScheme.sbr(TRIANGLE, LIMITS), flows, 1));
    PacketCounts balanced =
        settled(new Simulation(ForwardingScheme.loadBalancing(TRIANGLE, LIMITS, 3), flows, 1));
    assertThat(plain.delivered()).isEqualTo(1250);
    assertThat(balanced.delivered(0)).isEqualTo(1250);
    assertThat(balanced.delivered(1)).isEqualTo(500);
    assertThat(balanced.lost()).isZero();
  }

  @Test
  void sbrSurvivesEachCutOfARingAndReturnsAfterRepair() {
    RoutingTables ring = Sbr.tables(Fixtures.ring(5));
    for (int link = 0; link < 2; link++) {
      Simulation plain = cut(ForwardingScheme.shortestPaths(ring, LIMITS), link);
      assertThat(settled(plain).lost(Loss.LINK_DOWN)).isEqualTo(125);

      Simulation sbr = cut(ForwardingScheme.sbr(ring, LIMITS), link);
      PacketCounts rerouted = settled(sbr);
      assertThat(rerouted.delivered(1)).isEqualTo(125);
      assertThat(rerouted.reroutedByFailure()).isEqualTo(125);
      sbr.repair(link);
      assertThat(settled(sbr).delivered(0)).isEqualTo(125);
    }
  }

  @Test
  void sbrDropsAtASecondFailure() {
    Simulation run = cut(ForwardingScheme.sbr(Sbr.tables(Fixtures.ring(5)), LIMITS), 0);
    run.fail(2);
    assertThat(settled(run).lost(Loss.REFUSED)).isEqualTo(125);
  }

  /** The cut sends flow 0 over 0-2-1, and flow 1 can leave that link for its parallel. */
  @Test
  void aLinksOwnTrafficMakesRoomForFailureTraffic() {
    RoutingTables tables = Sbr.tables(Fixtures.of(3, 0, 1, 0, 2, 2, 1, 2, 1));
    List<UdpFlow> flows = List.of(cbr(0, 1, "3.1M"), cbr(2, 1, "9M"));
    Simulation plain = new Simulation(ForwardingScheme.sbr(tables, LIMITS), flows, 1);
    Simulation helped =
        new Simulation(ForwardingScheme.failureState(tables, LIMITS, SECOND), flows, 1);
    plain.fail(0);
    helped.fail(0);
    PacketCounts with = settled(helped);
    assertThat(with.detouredByCongestion()).isPositive();
    assertThat(with.delivered() - with.detouredByCongestion())
        .isCloseTo(settled(plain).delivered(), within(2L));
  }

  @Test
  void conservesPacketsAndNeverLoopsThroughRandomFailures() {
    PacketCounts all = new PacketCounts();
    for (int seed = 0; seed < 60; seed++) {
      List<IntervalReport> reports = randomRun(seed);
      reports.forEach(report -> all.add(report.total()));
    }
    assertThat(all.lost(Loss.LOOP)).isZero();
    assertThat(List.of(Loss.QUEUE_FULL, Loss.REFUSED, Loss.LINK_DOWN))
        .allMatch(cause -> all.lost(cause) > 0);
    assertThat(all.delivered(3)).isPositive();
  }

  @Test
  void theSeedDecidesEverything() {
    assertThat(randomRun(2)).usingRecursiveComparison().isEqualTo(randomRun(2));
    ForwardingScheme scheme = ForwardingScheme.sbr(PAIR, LIMITS);
    List<UdpFlow> flows = List.of(UdpFlow.of(0, 1, Source.poisson(Bandwidth.parse("8M")), 1000));
    assertThat(new Simulation(scheme, flows, 1).run(SECOND).total().meanDelay())
        .isNotEqualTo(new Simulation(scheme, flows, 2).run(SECOND).total().meanDelay());
  }

  private static List<IntervalReport> randomRun(int seed) {
    Random random = new Random(seed);
    int nodes = 4 + random.nextInt(8);
    int[] ends = new int[4 * nodes];
    for (int i = 0; i < ends.length; i += 2) {
      ends[i] = random.nextInt(nodes);
      ends[i + 1] = (ends[i] + 1 + random.nextInt(nodes - 1)) % nodes;
    }
    RoutingTables tables = Sbr.tables(Fixtures.of(nodes, ends));
    Bandwidth rate = Bandwidth.parse("6M");
    Duration burst = Duration.ofMillis(30);
    List<Source> sources =
        List.of(
            Source.constant(rate), Source.poisson(rate), Source.pareto(rate, burst, burst, 1.5));
    List<UdpFlow> flows = new ArrayList<>();
    for (int i = 0; i < 4 * nodes; i++) {
      int from = random.nextInt(nodes);
      int to = (from + 1 + random.nextInt(nodes - 1)) % nodes;
      flows.add(UdpFlow.of(from, to, sources.get(i % 3), 500 + random.nextInt(1000)));
    }
    List<ForwardingScheme> schemes =
        List.of(
            ForwardingScheme.shortestPaths(tables, LIMITS),
            ForwardingScheme.sbr(tables, LIMITS),
            ForwardingScheme.loadBalancing(tables, LIMITS, 3),
            ForwardingScheme.failureState(tables, LIMITS, burst));
    Simulation run = new Simulation(schemes.get(seed % 4), flows, seed);
    List<IntervalReport> reports = new ArrayList<>();
    long open = 0;
    for (int round = 0; round < 6; round++) {
      run.fail(random.nextInt(2 * nodes));
      run.repair(random.nextInt(2 * nodes));
      if (round == 5) {
        IntStream.range(0, flows.size()).forEach(run::stop);
      }
      reports.add(run.run(Duration.ofMillis(round == 5 ? 10_000 : 100)));
      PacketCounts total = reports.get(round).total();
      open += total.sent() - total.delivered() - total.lost();
      assertThat(run.inFlight()).as("seed %s", seed).isEqualTo(open);
    }
    assertThat(open).isZero();
    return reports;
  }

  private static Simulation cut(ForwardingScheme scheme, int link) {
    Simulation run = new Simulation(scheme, List.of(cbr(2, 0, "1M")), 1);
    run.fail(link);
    return run;
  }

  private static PacketCounts settled(Simulation run) {
    run.run(SECOND);
    return run.run(SECOND).total();
  }
}
