package org.sidestep.planner.sim;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sidestep.planner.sim.Fixtures.SECOND;

import java.time.Duration;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.sbr.Sbr;

class RefusalsTest {
  private static final Thresholds LIMITS = Thresholds.standard();
  private static final Bandwidth RATE = Bandwidth.parse("1M");

  @ParameterizedTest
  @CsvSource({
    "50, 5, 50, T2 (50 packets) is above T1 (5)",
    "50, 51, 5, above the queue's size",
    "50, 50, 0, every detoured packet would be dropped",
    "50, 0, 0, even an empty queue",
    "0, 0, 0, a queue must hold from 1",
  })
  void thresholds(int queue, int t1, int t2, String cause) {
    refused(() -> Thresholds.of(queue, t1, t2), cause);
  }

  @Test
  void schemes() {
    refused(() -> ForwardingScheme.loadBalancing(Router.TABLES, LIMITS, 0), "from 1 to 7, not 0");
    refused(() -> ForwardingScheme.loadBalancing(Router.TABLES, LIMITS, 8), "from 1 to 7, not 8");
    refused(
        () -> ForwardingScheme.failureState(Router.TABLES, LIMITS, Duration.ZERO), "quiet time");
  }

  @Test
  void traffic() {
    refused(() -> Source.pareto(RATE, SECOND, SECOND, 1), "shape must be above 1");
    refused(() -> Source.pareto(RATE, SECOND, SECOND, Double.NaN), "shape must be above 1");
    refused(() -> Source.pareto(RATE, Duration.ZERO, SECOND, 2), "must be positive");
    refused(() -> Fixtures.cbr(1, 1, "1M"), "two different nodes");
    refused(() -> Fixtures.cbr(0, 1, "1000T"), "each nanosecond");
    refused(() -> Fixtures.cbr(0, 1, "1M").startingAt(SECOND.negated()), "cannot start before");
    refused(() -> UdpFlow.of(0, 1, Source.constant(RATE), 0), "bytes, not 0");
  }

  @Test
  void runs() {
    ForwardingScheme ring = ForwardingScheme.sbr(Router.TABLES, LIMITS);
    refused(() -> new Simulation(ring, List.of(Fixtures.cbr(0, 5, "1M")), 1), "does not fit");
    refused(() -> new Simulation(ring, List.of(), 1).run(Duration.ZERO), "positive time");
    refused(() -> new Simulation(ring, List.of(), 1).run(Duration.ofDays(999_999)), "at most");
    Network bare =
        Network.builder()
            .add(Node.named("a"))
            .add(Node.named("b"))
            .add(Link.builder("l", "a", "b").build())
            .build();
    refused(
        () -> new Simulation(ForwardingScheme.sbr(Sbr.tables(bare), LIMITS), List.of(), 1),
        "link 'l' has no capacity");
  }

  private static void refused(ThrowingCallable call, String cause) {
    assertThatThrownBy(call).isInstanceOf(InvalidInputException.class).hasMessageContaining(cause);
  }
}
