package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExperimentTest {
  @TempDir Path out;

  @Test
  void eachFigureIsWrittenAndAPipeGetsNoProgress() throws IOException {
    Run run = Run.of("experiment", "failure-waxman", "--quick", "--json", "--out", out.toString());
    assertThat(run.err).isEmpty();
    assertThat(run.json().path("figures")).hasSize(7);
    for (JsonNode figure : run.json().path("figures")) {
      String name = "failure-waxman-quick/" + figure.path("name").asText();
      assertThat(out.resolve(name + ".csv")).content().startsWith("series,step,");
      assertThat(out.resolve(name + ".svg")).content().contains(figure.path("title").asText());
    }
  }

  @Test
  void aTerminalGetsABarThatIsWipedBeforeTheTables() {
    StringWriter text = new StringWriter();
    StringWriter err = new StringWriter();
    Terminal terminal = new Terminal(text, err, Map.of(), () -> true);
    Main.run(terminal, "experiment", "failure-waxman", "--quick", "--out", out.toString());
    assertThat(err.toString()).contains("-] 0%", "#] 100%").endsWith(" \r").doesNotContain("\n");
    assertThat(text.toString()).contains("Plain SBR", "100.00 +- 0.00", out.toString());
  }

  @Test
  void theNlbComparisonHasEverySchemeOnBothNetworks() throws IOException {
    JsonNode result =
        Run.of("experiment", "nlb", "--quick", "--json", "--out", out.toString()).json();
    assertThat(result.path("figures")).hasSize(8);
    assertThat(result.path("summary")).hasSize(14);
    for (JsonNode row : result.path("summary")) {
      if (row.hasNonNull("marks")) {
        assertThat(row.path("survivability").asDouble()).isOne();
      } else if (row.path("scheme").asText().equals("ECMP")) {
        assertThat(row.path("survivability").asDouble()).isStrictlyBetween(0.0, 0.5);
      }
    }
    // The mean distance in NSFNET is 15/7.
    assertThat(out.resolve("nlb-quick/summary.csv")).content().contains("nsfnet,OSPF,,2.142857");
  }

  /** Three units between two corners of a triangle, over links that carry four. */
  @Test
  void repetitaSetsEachRoutingBesideTheBound(@TempDir Path data) throws IOException {
    Path directory = Files.createDirectory(data.resolve("repetita"));
    StringBuilder graph = new StringBuilder("NODES 3\nlabel x y\na 0 0\nb 0 0\nc 0 0\n\n");
    graph.append("EDGES 6\nlabel src dest weight bw delay\n");
    for (String ends : List.of("0 1", "1 0", "1 2", "2 1", "0 2", "2 0")) {
      graph.append("e" + ends.replace(" ", "") + " " + ends + " 1 4 1\n");
    }
    Files.writeString(directory.resolve("t.graph"), graph);
    Files.writeString(
        directory.resolve("t.0000.demands"), "DEMANDS 1\nlabel src dest bw\nd 0 1 3\n");
    Run run = Run.of("experiment", "repetita", "--data", data.toString(), "--out", out.toString());
    assertThat(run.out).containsPattern("t.0000 +3 +3( +75.0 / 75.0){3} +37.5 / 75.0 +100.0%");
    assertThat(out.resolve("repetita/worst.svg")).content().contains("bound");
  }

  @ParameterizedTest
  @CsvSource({
    "load-balancing, --t1=4, T2 (5 packets) is above T1 (4)",
    "t2-sweep, --t2=0, T2 must be at least 1 packet",
    "live-loop, --t1=51, above the queue's size",
    "backup-paths, --quick, the experiment backup-paths has no use for --out",
    "nlb, --t1=5, the experiment nlb has no use for --t1",
    "repetita, --data=absent, absent/repetita holds no .demands files",
    "failure-rocketfuel, --data=absent, absent/rocketfuel/1221/weights.intra is missing",
  })
  void aSettingThatMakesNoSenseIsRefusedAndLeavesNothing(String name, String option, String cause) {
    Run.of("experiment", name, option, "--out", out.toString()).assertRefused(cause);
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void aPlaceThatCannotBeWrittenIsRefusedBeforeTheRun() throws IOException {
    Path file = Files.createFile(out.resolve("file"));
    Run.of("experiment", "load-balancing", "--out", file.toString())
        .assertRefused("is not a writable directory");
  }
}
