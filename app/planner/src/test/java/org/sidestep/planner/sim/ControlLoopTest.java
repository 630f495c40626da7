package org.sidestep.planner.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.planner.sim.Fixtures.SECOND;
import static org.sidestep.planner.sim.Fixtures.cbr;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.detour.DetourSettings.Mode;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.sbr.Sbr;

/** The engine's controller, with packets. */
class ControlLoopTest {
  private static final List<UdpFlow> OVERLOAD = Collections.nCopies(24, cbr(0, 1, "583k"));

  @Test
  void withDetoursOffTheRulesForwardJustAsTheTablesDo() {
    Network ring = Fixtures.ring(5);
    List<UdpFlow> flows = List.of(cbr(0, 2, "7.1M"), cbr(1, 3, "6.3M"), cbr(4, 1, "5.7M"));
    IntervalReport tables =
        new Simulation(ForwardingScheme.sbr(Sbr.tables(ring), Thresholds.standard()), flows, 1)
            .run(SECOND);
    IntervalReport rules = start(ring, Mode.OFF, flows).run(SECOND);
    assertThat(tables.total().lost()).isPositive();
    for (int flow = 0; flow < flows.size(); flow++) {
      assertThat(rules.flow(flow).delivered()).isEqualTo(tables.flow(flow).delivered());
    }
  }

  @Test
  void anOverloadIsRelievedByWholeFlowsWhichSettleAndReturn() {
    Simulation run = start(Fixtures.ring(3), Mode.ALWAYS, OVERLOAD);
    PacketCounts early = run.run(Duration.ofSeconds(10)).total();
    assertThat(run.inFlight()).isEqualTo(early.sent() - early.delivered() - early.lost());

    IntervalReport settled = run.run(Duration.ofSeconds(10));
    assertThat(settled.total().lost()).isLessThan(settled.total().sent() / 100);
    assertThat(settled.rulesChanged()).isZero();
    assertThat(settled.total().delivered(1)).isPositive();
    assertThat(IntStream.range(0, 24).mapToObj(settled::flow))
        .allMatch(flow -> flow.delivered(0) == 0 || flow.delivered(1) == 0);

    IntStream.range(12, 24).forEach(run::stop);
    assertThat(run.run(Duration.ofSeconds(10)).rulesChanged()).isPositive();
    assertThat(run.run(SECOND).total().detouredByCongestion()).isZero();
  }

  @Test
  void detouredPacketsYieldToALinksOwn() {
    List<UdpFlow> flows = new ArrayList<>(OVERLOAD);
    flows.add(cbr(2, 1, "8M").startingAt(Duration.ofSeconds(3)));
    IntervalReport report = start(Fixtures.ring(3), Mode.ALWAYS, flows).run(Duration.ofSeconds(6));
    assertThat(report.utilisation(3)).isGreaterThan(0.6);
    assertThat(report.flow(24).delivered()).isPositive();
    assertThat(report.flow(24).lost()).isZero();
  }

  @Test
  void aCutCostsOnlyThePacketsOnTheLink() {
    Simulation run = start(Fixtures.ring(5), Mode.OFF, List.of(cbr(2, 0, "8M")));
    run.run(SECOND);
    run.fail(0);
    PacketCounts after = run.run(SECOND).total();
    assertThat(after.lost()).isEqualTo(after.lost(Loss.LINK_DOWN)).isBetween(1L, 2L);
    assertThat(after.reroutedByFailure()).isPositive();
  }

  private static Simulation start(Network network, Mode mode, List<UdpFlow> flows) {
    DetourSettings settings = DetourSettings.builder().mode(mode).build();
    return new Simulation(
        ForwardingScheme.controlLoop(network, Thresholds.standard(), settings), flows, 1);
  }
}
