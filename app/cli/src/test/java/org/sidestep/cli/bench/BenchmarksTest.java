package org.sidestep.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
    assertThat(rows(report))
        .endsWith("n a 0.512 x at most 0.5 x missed\nn b 0 at most 1 met\nn c none\n");
  }

  private static String rows(BenchmarkReport report) {
    Table table = new Table("1", "2", "3", "4", "5");
    report.addRows("n", table);
    return table.toString().replaceAll(" +", " ");
  }

  private static <T> T lab(Class<T> type, String json) throws IOException {
    return LabScript.parse(type, json.replace('\'', '"'));
  }

  @Test
  void onlyAJudgedFigureHasATargetInItsJson() throws IOException {
    BenchmarkReport report =
        new BenchmarkReport()
            .add("a", Double.NaN, "s")
            .addAtLeast("b", 1, "x", 2)
            .addAtMost("c", 1, "", 2);
    ObjectMapper mapper = new ObjectMapper();
    String json = mapper.writeValueAsString(report);
    assertThat(json.replace("\"", ""))
        .isEqualTo(
            "{met:false,figures:[{measure:a,value:null,unit:s},"
                + "{measure:b,value:1.0,unit:x,target:2.0,atLeast:true,met:false},"
                + "{measure:c,value:1.0,unit:,target:2.0,met:true}]}");
    assertThat(mapper.writeValueAsString(mapper.readValue(json, BenchmarkReport.class)))
        .isEqualTo(json);
  }

  @Test
  void detoursThatNeverRelieveAreAMiss() throws IOException {
    String lab =
        "{'relief': {'median': null, 'target': 1, 'met': false}, 'delivered': {'off': 0.7, 'always': 0.99, 'target': 0.97}, 'tcp': {'off': 9000000, 'always': 15000000}, 'afterCut': {'off': 0.6, 'onFailure': 0.9}}";
    assertThat(rows(DetoursBenchmark.report(lab(DetoursBenchmark.Gains.class, lab))))
        .contains(
            "none at most 1 s missed",
            "99 % at least 97 % met",
            "15 Mb/s at least 9 Mb/s met",
            "90 % at least 60 % met");
  }

  @Test
  void aFigureThatTheLabLeavesOutIsNeverZero() throws IOException {
    String lab =
        "{'scale': {'lsps': 9, 'installSeconds': 3, 'one': {'median': 4}, 'many': {'median': 6}, 'ratio': 1.5, 'target': 2, 'met': true}, 'rerouting': {'off': {'loss': 0.2, 'delay': 0.05}, 'on': {'loss': 0, 'delay': null}}}";
    assertThat(rows(LiveLspsBenchmark.report(lab(LiveLspsBenchmark.LspRuns.class, lab))))
        .contains(
            "9 LSPs 3 s",
            "among 9 6",
            "1.5 x at most 2 x met",
            "off 20 %",
            "50 ms",
            "on 0 %",
            "delay none");
    var renamed = lab(LiveLspsBenchmark.LspRuns.class, lab.replace("loss", "lost"));
    assertThatThrownBy(() -> LiveLspsBenchmark.report(renamed))
        .isInstanceOf(NullPointerException.class);
  }

  @Test
  void lossKeepsTheLabsVerdict() throws IOException {
    String lab =
        "{'cuts': 30, 'sidestep': {'median': 12}, 'handWritten': {'median': 8}, 'target': 1.25, 'met': false}";
    BenchmarkReport report = LossBenchmark.report(lab(LossBenchmark.Losses.class, lab));
    assertThat(report.met()).isFalse();
    assertThat(report.figures.get(2).value).isEqualTo(1.5);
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
        ConvergenceBenchmark.report(lab(ConvergenceBenchmark.Networks.class, lab));
    assertThat(report.met()).isFalse();
    assertThat(rows(report))
        .contains(
            "14 switches: the worst 2 s at most 1 s missed",
            "140 switches: the worst 2 s at most 5 s met");
  }

  @Test
  void aSmallControllerComesThroughTheCapacityRun() throws Exception {
    BenchmarkReport report =
        new CapacityBenchmark(8, 20, 256, Duration.ofMillis(200)).run(line -> {});
    assertThat(report.met()).as(rows(report)).isTrue();
    assertThat(report.figures)
        .anySatisfy(
            figure -> {
              assertThat(figure.measure).isEqualTo("LSPs verified");
              assertThat(figure.value).isEqualTo(20);
            });
  }

  @Test
  void runningOutOfHeapIsAMiss() throws Exception {
    BenchmarkReport report =
        new CapacityBenchmark(1000, 20, 8, Duration.ofSeconds(5)).run(line -> {});
    assertThat(report.met()).isFalse();
    assertThat(report.figures.get(0).measure).contains("ran out");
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
