package org.sidestep.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.operator.Table;

class BenchmarksTest {
  @Test
  void aFigureOverItsTargetOrMissingIsAMiss() {
    assertThat(new Report().addAtMost("a", 0.5, "x", 0.5).met()).isTrue();
    assertThat(new Report().addAtLeast("a", 5, "x", 5).met()).isTrue();
    assertThat(new Report().addAtLeast("a", 4.9, "x", 5).met()).isFalse();
    assertThat(new Report().addAtMost("a", Double.NaN, "x", 0.5).met()).isFalse();
    Report report =
        new Report()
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
    Report report = LossBenchmark.report(new ObjectMapper().readTree(lab.replace('\'', '"')));
    assertThat(report.met()).isFalse();
    assertThat(report.json().at("/figures/2/value").asDouble()).isEqualTo(1.5);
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
