package org.sidestep.api;

import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.api.text.Text;
import org.sidestep.engine.control.FluidTraffic;

class DemandsApiTest extends PlanRig {
  private Map<String, Double> megabits() {
    return Streams.stream(get("demands").path("demands"))
        .filter(d -> d.path("rate").asDouble() > 1000)
        .collect(
            toImmutableMap(
                d -> d.path("source").asText() + ">" + d.path("target").asText(),
                d -> Math.round(d.path("rate").asDouble() / 1e4) / 100.0));
  }

  private static double load(JsonNode state, String from, String to) {
    return Streams.stream(state.path("loads"))
        .filter(l -> l.path("from").asText().equals(from) && l.path("to").asText().equals(to))
        .mapToDouble(l -> l.path("load").asDouble() / 1e6)
        .sum();
  }

  @Test
  void measuresEachPairWithNoNewRuleAndFollowsAChange() {
    int rules = network.rulesChanged;
    FluidTraffic.Stream far = sendBusy();
    network.run(13_000);
    assertThat(megabits()).isEqualTo(Map.of("n0>n2", 4.0, "n0>n1", 3.0, "n1>n2", 2.0));
    assertThat(Replies.text(DemandsAnswer.class, get("demands"))).containsPattern("n0 +n2 +4 Mb/s");

    network.traffic.stop(far);
    network.run(13_000);
    assertThat(megabits()).isEqualTo(Map.of("n0>n1", 3.0, "n1>n2", 2.0));
    assertThat(network.rulesChanged).isEqualTo(rules);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ",'egress':'n2/1'"})
  void anLspsTrafficIsNoDemandButLoadsItsPath(String egress) {
    ok(
        "POST",
        "lsps",
        "{'name':'v','from':'10.0.0.1','to':'10.0.2.1','protocol':'udp','sourcePort':7,'bandwidth':'3M'"
            + egress
            + "}");
    network.traffic.start(0, 2, 7, 1, 2);
    network.traffic.start(0, 2, 8, 1, 1);
    network.run(13_000);

    assertThat(megabits()).isEqualTo(Map.of("n0>n2", 1.0));
    JsonNode normal = get("whatif").path("normal");
    assertThat(load(normal, "n1", "n2") + load(normal, "n5", "n2")).isCloseTo(3, within(0.05));
  }

  @Test
  void aResetOfTheCountersLeavesTheRatesAsTheyAre() {
    sendBusy();
    network.run(13_000);
    network.traffic.resetCounters(network.wiring.dpid(0));
    for (int round = 0; round < 4; round++) {
      network.run(2000);
      assertThat(megabits()).containsEntry("n0>n2", 4.0);
    }
  }

  @Test
  void resetsInEveryRoundDoNotFreezeTheRates() {
    sendBusy();
    network.run(13_000);
    FluidTraffic.Stream fading = network.traffic.start(0, 5, 1, 1, 2);
    for (int round = 0; round < 8; round++) {
      network.run(2000);
      network.traffic.resetCounters(network.wiring.dpid(0));
      network.traffic.stop(fading);
      fading = network.traffic.start(0, 5, 1, 1, 1.8 - 0.2 * round);
    }
    assertThat(megabits()).containsKey("n0>n5");
  }

  @Test
  void flowsAreCountedOnlyWhileSomeoneAsksOrAnEdgePortIsBusy() {
    network.traffic.start(0, 2, 1, 1, 0.1);
    network.run(15_000);
    assertThat(flowReadsIn(10_000)).isZero();

    assertThat(megabits()).isEqualTo(Map.of("n0>n2", 0.1));
    assertThat(flowReadsIn(10_000)).isEqualTo(6 * 5);

    network.run(600_000);
    assertThat(flowReadsIn(10_000)).isZero();
    network.traffic.start(1, 2, 1, 1, 1);
    network.run(2000);
    assertThat(flowReadsIn(10_000)).isEqualTo(5);
  }

  private int flowReadsIn(int millis) {
    int before = network.flowReads;
    network.run(millis);
    return network.flowReads - before;
  }

  @Test
  void whatIsNotMeasuredIsUnknown() {
    sendBusy();
    assertThat(get("whatif", "maxUtilization", "5").path("ok").asBoolean()).isTrue();

    network.mute.add(network.wiring.dpid(0));
    network.run(9000);
    assertThat(megabits()).containsOnlyKeys("n1>n2");
    assertThat(Replies.text(DemandsAnswer.class, get("demands")))
        .containsPattern("n0 +any +unknown");
    JsonNode answer = get("whatif", "maxUtilization", "5");
    assertThat(answer.path("ok").isNull()).isTrue();
    assertThat(Text.warnings(Replies.read(WhatIfAnswer.class, answer)))
        .containsExactly("the traffic from n0 has not been measured, and is left out");
    assertRefused(send("POST", "optimize", ""), 503, "from n0 has not been measured");
  }

  @Test
  void predictsTheLoadsThatACutThenGives() {
    sendBusy();
    network.run(13_000);
    JsonNode predicted =
        Replies.json(
                new Api(network.controller)
                    .get("whatif", Map.of("fail", List.of("n2-n1"), "replanned", List.of("true"))))
            .at("/failures/0");
    assertThat(load(get("whatif", "growth", "50%").path("normal"), "n0", "n1"))
        .isCloseTo(10.5, within(0.1));

    network.cut(1);
    network.run(1500);
    for (JsonNode link : get("links").path("links")) {
      assertThat(link.at("/load/carried").asDouble() / 1e6)
          .isCloseTo(
              load(predicted, link.path("source").asText(), link.path("target").asText()),
              within(0.05));
    }
    assertThat(load(predicted, "n4", "n5")).isCloseTo(6, within(0.05));
    assertRefused(send("GET", "whatif", "", "fail", "l1"), 400, "down already");
  }

  @ParameterizedTest
  @CsvSource({
    "fail, l9, no link",
    "sweep, all, sweep: 'all' is no protection",
    "growth, lots, growth: 'lots' is no growth",
    "maxUtilization, -1, above 0",
    "demands, guessed, measured or configured",
    "demands, configured, no demands are configured"
  })
  void refusesAQuestionThatMakesNoSense(String name, String value, String cause) {
    assertRefused(send("GET", "whatif", "", name, value), 400, cause);
  }
}
