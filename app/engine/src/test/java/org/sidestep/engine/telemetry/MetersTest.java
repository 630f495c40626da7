package org.sidestep.engine.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.telemetry.PortCounters.Port;
import org.sidestep.engine.telemetry.PortCounters.Sent;

class MetersTest {
  private static final FlowKey FLOW = FlowKey.of(0, 0, Match.any());

  private final PortMeter ports = new PortMeter();
  private final FlowMeter flows = new FlowMeter();

  @Test
  void queueDropsShowTheLoadThatASaturatedPortHides() {
    sample(0, Map.of(1, Port.of(0, sent(0, 0), Map.of(0, sent(0, 0), 1, sent(0, 0)))));

    Load load =
        sample(
                1000,
                Map.of(1, Port.of(0, sent(1250, 0), Map.of(0, sent(1250, 250), 1, sent(0, 125)))))
            .orElseThrow()
            .get(1);

    assertThat(load).isEqualTo(Load.of(10e6, 13e6, Optional.of(375.0), Optional.of(1e6), 0));
  }

  @Test
  void withoutQueuesDropsAreUnknownAndWhatTheSwitchSwallowedIsOffered() {
    sample(0, Map.of(1, plain(0, 0), 2, plain(0, 0), 3, plain(0, 0)));

    Map<Integer, Load> loads =
        sample(1000, Map.of(1, plain(1850, 0), 2, plain(0, 1250), 3, plain(0, 100))).orElseThrow();

    assertThat(loads.get(2)).isEqualTo(Load.of(10e6, 14e6, Optional.empty(), Optional.empty(), 0));
    assertThat(loads.get(3).offered()).isEqualTo(0.8e6);
  }

  @Test
  void aResetDropsOneSampleOfThatPortOnly() {
    sample(0, Map.of(1, plain(0, 1_000_000), 2, plain(0, 0)));

    assertThat(sample(1000, Map.of(1, plain(0, 1), 2, plain(0, 5))).orElseThrow())
        .containsOnlyKeys(2);
    assertThat(sample(2000, Map.of(1, plain(0, 2), 2, plain(0, 5))).orElseThrow().get(1).carried())
        .isEqualTo(8000);
  }

  @Test
  void aLateReplyIsRatedOverItsOwnTimeAndThePromptOneAfterItIsSkipped() {
    sample(0, Map.of(1, plain(0, 0)));

    assertThat(sample(2000, Map.of(1, plain(0, 1000))).orElseThrow().get(1).carried())
        .isEqualTo(4e6);
    assertThat(sample(2001, Map.of(1, plain(0, 1003)))).isEmpty();
    assertThat(sample(3000, Map.of(1, plain(0, 1500))).orElseThrow().get(1).carried())
        .isEqualTo(4e6);
    assertThat(sample(10, Map.of(1, plain(0, 1600)))).isEmpty();
  }

  @Test
  void flowCountersThatAdvanceInStepsGiveASteadyRate() {
    for (int millis = 0; millis <= 5000; millis += 250) {
      count(millis, millis / 500 * 1000L);

      assertThat(flows.rate(FLOW, FlowMeter.WINDOW))
          .isEqualTo(millis < 1500 ? Optional.empty() : Optional.of(16_000.0));
    }
  }

  @Test
  void aFlowIsUnknownAfterAResetAndZeroWhenIdle() {
    count(0, 0);
    count(500, 1_000_000_000);
    count(1500, 100);
    assertThat(flows.rate(FLOW, FlowMeter.WINDOW)).isEmpty();

    count(2500, 100);
    assertThat(flows.rate(FLOW, FlowMeter.WINDOW)).contains(0.0);
  }

  private void count(int millis, long bytes) {
    flows.add(FlowCounters.of(Duration.ofMillis(millis), Map.of(FLOW, bytes)));
  }

  private Optional<Map<Integer, Load>> sample(int millis, Map<Integer, Port> counters) {
    return ports.add(PortCounters.of(Duration.ofMillis(millis), counters), port -> 10e6);
  }

  /** Counts in packets of 1000 bytes. */
  private static Port plain(long received, long sent) {
    return Port.of(1000 * received, sent(sent, 0), Map.of());
  }

  private static Sent sent(long packets, long dropped) {
    return Sent.of(1000 * packets, packets, dropped);
  }
}
