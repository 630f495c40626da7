package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemesTest {
  @TempDir Path directory;

  /** Words in capitals are the bundled topologies, and @ is the test's directory. */
  private Run run(String line) {
    return Run.of(
        Stream.of(line.split(" "))
            .map(w -> w.matches("[A-Z]{4,}") ? Run.topology(w.toLowerCase(Locale.ROOT)) : w)
            .map(word -> word.replace("@", directory + "/"))
            .toArray(String[]::new));
  }

  /** On the ring of five a link carries 3 routes each way, and with a turn-back at most 6. */
  @Test
  void demandsAddTheObjectiveAndItsPeaks() throws IOException {
    assertThat(run("plan RING --json").json().has("balance")).isFalse();
    JsonNode plan = run("plan RING --uniform-demand 1M --weight normal=2 --json").json();
    assertThat(plan.path("marks").asInt()).isEqualTo(10);
    assertThat(plan.at("/balance/normal/load").asDouble()).isEqualTo(3e6);
    assertThat(plan.at("/balance/worst/utilization").asDouble()).isEqualTo(0.6);
    assertThat(plan.at("/balance/weightedLoad").asDouble()).isEqualTo(2 * 3e6 + 5 * 6e6);
    assertThat(run("plan RING --uniform-demand 1M").out)
        .contains("10 of the backups mark packets")
        .containsPattern("Normal peak +30.0% +3 Mb/s")
        .containsPattern("Objective .* 6.0000 +60 Mb/s");
  }

  @ParameterizedTest
  @CsvSource({"balanced, link", "balanced, node", "nlb, link", "sbr, node"})
  void aSavedPlanGivesTheSameRoutesAndLoadsAndVerifies(String scheme, String protect)
      throws IOException {
    String search = scheme.equals("sbr") ? "" : " --effort 0.01";
    String plan = "plan NSFNET --uniform-demand 1M --json";
    JsonNode made =
        run(plan + " --save @p.json --scheme " + scheme + " --protect " + protect + search).json();
    assertThat(run(plan + " --plan @p.json").json()).isEqualTo(made);
    assertThat(run("verify NSFNET --plan @p.json --json").json().path("ok").asBoolean()).isTrue();
    assertThat(directory.toFile().list()).containsExactly("p.json");
  }

  @Test
  void whatIsAssumedOrFallenBackOnIsSaidOnce() throws IOException {
    Run run = run("plan RING --scheme nlb --effort 0.1 --json");
    assertThat(run.json().at("/coverage/unprotected").asInt()).isZero();
    assertThat(run.err)
        .hasLineCount(2)
        .contains("no demands are given", "marked backups protect 10");
  }

  @Test
  void aSearchThatIsCutShortSaysSo() throws IOException {
    Run run = run("plan NSFNET --scheme balanced --effort 1e6 --time-limit 20ms --json");
    assertThat(run.json().path("complete").asBoolean(true)).isFalse();
    assertThat(run.err).contains("the time limit cut the search short");
  }

  @Test
  void aTerminalSeesTheProgress() {
    StringWriter err = new StringWriter();
    Terminal terminal = new Terminal(new StringWriter(), err, Map.of(), () -> true);
    Main.run(terminal, "plan", Run.topology("ring"), "--scheme", "nlb", "--effort", "0.1");
    assertThat(err.toString()).contains("nlb [###############-", "#] 100%");
  }

  @Test
  void aPlanForAnotherTopologyOrADamagedOneIsRefused() throws IOException {
    assertThat(run("plan RING --save @p.json").status).isZero();
    run("verify TRIANGLE --plan @p.json")
        .assertRefused("p.json: the plan is for another topology: the plan's node 's4' is missing");
    Path file = directory.resolve("p.json");
    Files.writeString(file, Files.readString(file).replaceFirst("\\[null,0,", "[null,1,"));
    run("plan RING --plan @p.json")
        .assertRefused("p.json: tables[0]: primary[1], the entry of 's2'");
  }

  @Test
  void savingNeverOverwritesAnInput() throws IOException {
    Path ring = Files.copy(Path.of(Run.topology("ring")), directory.resolve("ring.json"));
    Path demands = Files.writeString(directory.resolve("d.csv"), "source,target,rate\ns1,s2,1M\n");
    run("plan @ring.json --save @./ring.json").assertRefused("would overwrite the input");
    run("plan RING --demands @d.csv --save @d.csv").assertRefused("would overwrite the input");
    assertThat(ring).hasSameTextualContentAs(Path.of(Run.topology("ring")));
    assertThat(demands).content().startsWith("source");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "--protect pop | --protect: 'pop' is no protection",
        "--seed 2 | --seed needs --scheme balanced or nlb",
        "--scheme nlb --stretch 2 | --stretch needs --scheme balanced",
        "--scheme balanced --stretch 0.9 | the stretch must be at least 1",
        "--scheme balanced --effort NaN | the effort must be above 0",
        "--scheme balanced --time-limit 0 | the time limit must be above 0",
        "--scheme balanced --time-limit soon | --time-limit: 'soon' is not a time",
        "--weight 10 | --weight 10 is not STATE=W",
        "--weight normal=-1 | a weight must lie from 0",
        "--weight normal=1 | --weight needs demands",
        "--scheme balanced --weight s9=2 | 's9' has a weight, but is no failure",
        "--scheme balanced --weight normal=0 --weight failures=0 | no objective",
        "--scheme sbr --plan RING | --scheme does not go with --plan",
        "--plan RING | ring.json: it is not a saved plan",
        "--plan @absent | absent: no such file",
        "--save @ | is a directory",
        "--save @absent/p.json | is not a writable directory",
      })
  void badInputIsRefused(String options, String cause) {
    run("plan RING " + options).assertRefused(cause);
  }
}
