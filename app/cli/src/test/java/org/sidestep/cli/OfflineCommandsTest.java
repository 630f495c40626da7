package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OfflineCommandsTest {
  @TempDir Path directory;

  /** A parallel pair, a bridge, a self-loop and a node that stands alone. */
  private String awkward() throws IOException {
    return Files.writeString(
            directory.resolve("awkward.gml"),
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 label \"Leaf\" ] node [ id 4 ]"
                + " edge [ source 1 target 2 ] edge [ source 1 target 2 ]"
                + " edge [ source 2 target 3 ] edge [ source 4 target 4 ] ]")
        .toString();
  }

  @Test
  void inspectCountsAndWarnsOnStandardError() throws IOException {
    Run run = Run.of("inspect", awkward(), "--json");
    assertThat(run.json()).hasToString("{\"nodes\":4,\"links\":3,\"components\":2,\"bridges\":1}");
    assertThat(run.err).hasLineCount(1).contains("warning", "to itself");
    assertThat(Run.of("inspect", Run.topology("nsfnet")).out)
        .isEqualTo("Nodes       14\nLinks       21\nComponents  1\nBridges     0\n");
  }

  @Test
  void planHasTheMembersOfTheContract() throws IOException {
    JsonNode plan =
        Run.of("plan", Run.topology("triangle"), "--json", "--scheme", "sbr", "--protect", "link")
            .json();
    assertThat(plan.at("/nodes/0/id").asText()).isEqualTo("s1");
    assertThat(plan.at("/links/0").toString())
        .contains(
            "\"id\":\"s1-s2\",\"source\":\"s1\",\"target\":\"s2\"",
            "\"cost\":1,",
            "\"capacity\":10000000,");
    assertThat(plan.path("routes")).hasSize(6);
    assertThat(plan.at("/routes/0").toString().replace("\"", ""))
        .isEqualTo("{node:s1,destination:s2,primary:s1-s2,backup:s1-s3,backupType:switch}");
  }

  @Test
  void planListsWhatCannotBeProtected() throws IOException {
    JsonNode plan = Run.of("plan", awkward(), "--json").json();
    assertThat(plan.path("unprotected")).hasToString("[\"2-3\"]");
    assertThat(plan.path("routes"))
        .hasSize(6)
        .filteredOn(route -> route.path("backup").isNull())
        .hasSize(3);
    assertThat(Run.of("plan", awkward()).out)
        .contains(
            "3 protected, 3 unprotected, 6 unreachable",
            "cannot be protected",
            "2-3   2       3 (Leaf)")
        .containsPattern("\n3 +1 +2-3 +- +-\n");
  }

  @Test
  void aPlanIsATopologyWithTheSamePlan() throws IOException {
    String plan = Run.of("plan", awkward(), "--json").out;
    Path saved = Files.writeString(directory.resolve("plan.json"), plan);
    assertThat(Run.of("plan", saved.toString(), "--json").out).isEqualTo(plan).isNotEmpty();
  }

  @Test
  void verifyCountsEveryCase() throws IOException {
    JsonNode one = Run.of("verify", Run.topology("nsfnet"), "--json").json();
    assertThat(one.path("ok").asBoolean()).isTrue();
    assertThat(one.path("cases").asInt()).isEqualTo(14 * 13 * 22 + 14);
    JsonNode two = Run.of("verify", Run.topology("ring"), "--failures", "2", "--json").json();
    assertThat(two.at("/outcomes/partitioned").asInt()).isPositive();
    assertThat(Run.of("verify", awkward()).out)
        .contains("nothing can protect: 2-3")
        .endsWith("OK: no violation\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "plan absent.json | absent.json: no such file",
        "plan | TOPOLOGY",
        "plan RING extra | unexpected argument 'extra'",
        "plan RING --zzz | unknown option '--zzz'; see 'sidestep plan --help'",
        "plna RING | unknown command 'plna'",
        "verify RING --scheme x | --scheme x is unknown",
        "verify | either a TOPOLOGY file or --live",
        "verify RING --live | either a TOPOLOGY file or --live",
        "verify RING --failures 3 | failures must be 0, 1 or 2",
        "verify RING --failures many | --failures",
        "verify RING --controller x | --controller needs --live",
        "verify --live --scheme sbr | --scheme does not go with --live",
        "serve --openflow 0 --http 70000 | --http 70000 is not HOST:PORT",
        "serve --openflow localhost --http 0 | --openflow localhost is not HOST:PORT",
        "serve --openflow 0 --http 0 --default-capacity fast | --default-capacity: 'fast' is not a rate",
        "serve --openflow 0 --http 0 --state RING | not a directory",
        "serve --openflow 0 --http 0 --topology absent.json | absent.json: no such file",
        "experiment x | no experiment is called 'x'; choose from backup-paths",
        "bench x | no benchmark is called 'x'; choose from tables",
        "bench tables --topology absent.json | absent.json: no such file",
        "bench rules --topology RING | only for the tables benchmark"
      })
  void badInputGetsOneLineAndStatusTwo(String line, String cause) {
    Run.of(
            Stream.of(line.split(" "))
                .map(word -> word.equals("RING") ? Run.topology("ring") : word)
                .toArray(String[]::new))
        .assertRefused(cause);
  }

  @Test
  void helpAndVersionGoToStandardOutput() {
    assertThat(Run.of("--version").out).matches("sidestep \\d+\\.\\d+\\.\\d+\n");
    assertThat(Run.of("--help").out).contains("inspect", "serve", "demo", "bench");
    assertThat(Run.of("experiment", "--help").out).contains("backup-paths");
    assertThat(Run.of("trace", "-h").out).contains("--fail", "SIDESTEP_CONTROLLER");
    assertThat(Run.of().status).isEqualTo(2);
  }

  @Test
  void demoLeavesItsArgumentsToTheScript() {
    String[] arguments = {"--help", "--controller", "onos", "-h"};
    assertThat(
            DemoCommand.create().parseArgs(arguments).<List<String>>matchedPositionalValue(0, null))
        .containsExactly(arguments);
  }

  @ParameterizedTest
  @CsvSource({"Broken pipe, 141, 0", "No space left on device, 2, 1"})
  void outputThatCannotBeWrittenIsNoSuccess(String cause, int status, int lines) {
    OutputStream broken =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException(cause);
          }
        };
    StringWriter err = new StringWriter();
    Terminal terminal = new Terminal(new OutputStreamWriter(broken, UTF_8), err, Map.of());
    assertThat(Main.run(terminal, "plan", Run.topology("ring"))).isEqualTo(status);
    assertThat(err.toString()).hasLineCount(lines);
  }

  @Test
  void theExperimentIsRepeatable() throws IOException {
    JsonNode result = Run.of("experiment", "backup-paths", "--quick", "--json").json();
    assertThat(Run.of("experiment", "backup-paths", "--quick", "--json").json()).isEqualTo(result);
    assertThat(result.path("bySize"))
        .hasSize(12)
        .allSatisfy(row -> assertThat(row.path("bestRatio").asDouble()).isBetween(0.97, 1.0));
    assertThat(result.at("/byDensity/0/backupHops").asDouble())
        .isGreaterThan(result.at("/byDensity/16/backupHops").asDouble());
  }
}
