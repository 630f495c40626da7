package org.sidestep.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.api.text.Table;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;

class BenchmarksTest {
  @Test
  void aFigureOverItsTargetOrMissingIsAMiss() {
    assertThat(new BenchmarkReport().addAtMost("a", 0.5, "x", 0.5).met()).isTrue();
    assertThat(new BenchmarkReport().addAtLeast("a", 5, "x", 5).met()).isTrue();
    assertThat(new BenchmarkReport().addAtLeast("a", 4.9, "x", 5).met()).isFalse();
    assertThat(new BenchmarkReport().addAtMost("a", Double.NaN, "x", 0.5).met()).isFalse();
    BenchmarkReport report =
        new BenchmarkReport()
            .addAtMost("a", 0.5123, "x", 0.5)
            .addAtMost("b", 0, "", 1)
            .add("c", Double.NaN, "ms");
    assertThat(report.met()).isFalse();
    Table table = new Table("1", "2", "3", "4", "5");
    report.addRows("n", table);
    assertThat(table.toString().replaceAll(" +", " "))
        .endsWith("n a 0.512 x at most 0.5 x missed\nn b 0 at most 1 met\nn c none\n");
  }

  @Test
  void lossKeepsTheLabsVerdict() throws IOException {
    String lab =
        "{'cuts': 30, 'sidestep': {'median': 12}, 'handWritten': {'median': 8}, 'target': 1.25, 'met': false}";
    BenchmarkReport report =
        LossBenchmark.report(new ObjectMapper().readTree(lab.replace('\'', '"')));
    assertThat(report.met()).isFalse();
    assertThat(report.json().at("/figures/2/value").asDouble()).isEqualTo(1.5);
  }

  @Test
  void convergenceJudgesTheWorstCutOfEachNetwork() throws IOException {
    String run =
        "{'switches': %d, 'rules': 9, 'firstConvergence': 2, 'cuts': [{}], 'seconds': {'median': 0.5, 'worst': 2}, 'rulesChanged': {'median': 3, 'worst': 4}, 'target': %d, 'met': %b}";
    String lab =
        "{'networks': ["
            + String.format(run, 14, 1, false)
            + ", "
            + String.format(run, 140, 5, true)
            + "]}";
    BenchmarkReport report =
        ConvergenceBenchmark.report(new ObjectMapper().readTree(lab.replace('\'', '"')));
    assertThat(report.met()).isFalse();
    Table table = new Table("1", "2", "3", "4", "5");
    report.addRows("n", table);
    assertThat(table.toString().replaceAll(" +", " "))
        .contains(
            "14 switches: the worst 2 s at most 1 s missed",
            "140 switches: the worst 2 s at most 5 s met");
  }

  @Test
  void aSmallControllerComesThroughTheCapacityRun() throws Exception {
    BenchmarkReport report =
        new CapacityBenchmark(8, 20, 256, Duration.ofMillis(200)).run(line -> {});
    assertThat(report.met()).as(report.json().toString()).isTrue();
    assertThat(report.json().get("figures"))
        .anySatisfy(
            figure -> {
              assertThat(figure.get("measure").asText()).isEqualTo("LSPs verified");
              assertThat(figure.get("value").asInt()).isEqualTo(20);
            });
  }

  @Test
  void runningOutOfHeapIsAMiss() throws Exception {
    BenchmarkReport report =
        new CapacityBenchmark(1000, 20, 8, Duration.ofSeconds(5)).run(line -> {});
    assertThat(report.met()).isFalse();
    assertThat(report.json().at("/figures/0/measure").asText()).contains("ran out");
  }

  @Test
  void whatIsReadFromAnIdleSwitchSharesNothingWithWhatItWasGiven() {
    Fabric fabric = Fabric.conventional(Kernels.load(Kernels.generated(5, 8)));
    SwitchRules given =
        Pipeline.compile(fabric, Sbr.tables(fabric.network())).rules().get(fabric.dpid(0));
    Changes.Builder changes = Changes.builder();
    given.flows().values().forEach(changes::put);
    given.groups().values().forEach(changes::add);
    IdleSwitch idle = new IdleSwitch();
    idle.apply(changes.build());
    SwitchRules read = idle.read();
    assertThat(read).isEqualTo(given);
    assertThat(Sets.intersection(parts(read), parts(given))).containsOnly(Match.any());
  }

  private static Set<Object> parts(SwitchRules rules) {
    Set<Object> parts = Sets.newIdentityHashSet();
    rules
        .flows()
        .values()
        .forEach(
            flow -> {
              parts.addAll(List.of(flow, flow.key(), flow.key().match()));
              parts.addAll(flow.actions());
            });
    rules.groups().values().stream()
        .flatMap(group -> group.buckets().stream())
        .forEach(
            bucket -> {
              parts.add(bucket);
              parts.addAll(bucket.actions());
            });
    return parts;
  }

  @Test
  void hostsCostATransitSwitchNothing() {
    Network network = Kernels.load(Kernels.generated(30, 45));
    assertThat(network.linkCount()).isEqualTo(45);
    assertThat(RulesBenchmark.worstPerDestination(network, 1))
        .isBetween(1.0, 8.0)
        .isEqualTo(RulesBenchmark.worstPerDestination(network, 10));
  }
}
