package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code whatif}, and {@code verify} under node and shared-risk protection. */
class FailureCommandsTest {
  @TempDir Path folder;

  /** Three ways from a to d, of which the two cheapest share a duct. No link has a capacity. */
  @BeforeEach
  void writeFiles() throws IOException {
    String topology =
        "{'nodes': [{'id': 'a'}, {'id': 'b'}, {'id': 'c'}, {'id': 'd'}], 'links': ["
            + "{'id': 'ad', 'source': 'a', 'target': 'd', 'srlgs': ['duct']},"
            + "{'id': 'ab', 'source': 'a', 'target': 'b'},"
            + "{'id': 'bd', 'source': 'b', 'target': 'd', 'srlgs': ['duct']},"
            + "{'id': 'ac', 'source': 'a', 'target': 'c', 'cost': 2},"
            + "{'id': 'cd', 'source': 'c', 'target': 'd', 'cost': 2}]}";
    Files.writeString(folder.resolve("duct.json"), topology.replace('\'', '"'));
    Files.writeString(folder.resolve("demands.csv"), "source,target,rate\na,d,6M\n");
  }

  private Run run(String line) {
    String[] words = line.split(" ", -1);
    for (int i = 0; i < words.length; i++) {
      words[i] =
          words[i]
              .replace("DUCT", folder.resolve("duct.json").toString())
              .replace("DEMANDS", "--demands=" + folder.resolve("demands.csv"))
              .replace("NSFNET", Run.topology("nsfnet"));
    }
    return Run.of(words);
  }

  @Test
  void verifyGoesThroughTheFailuresOfItsProtection() throws IOException {
    assertThat(run("verify NSFNET --protect node --json").json().path("cases").asInt())
        .isEqualTo(14 * 13 * (1 + 21 + 14) + 14);
    assertThat(run("verify DUCT --protect srlg --json").json().path("cases").asInt())
        .isEqualTo(4 * 3 * (1 + 5 + 1) + 4);
  }

  @Test
  void aGroupLosesWhatOnlyLinkProtectionCovers() throws IOException {
    JsonNode lost = run("whatif DUCT DEMANDS --sweep srlg --json").json();
    JsonNode saved = run("whatif DUCT DEMANDS --protect srlg --fail duct --json").json();

    assertThat(lost.path("worstByLoss")).extracting(JsonNode::asText).containsExactly("srlg:duct");
    assertThat(lost.at("/failures/5/lost/0/cutOff").booleanValue()).isFalse();
    assertThat(lost.at("/failures/5/lostRate").asDouble()).isEqualTo(6e6);
    assertThat(saved.at("/failures/0/lostCount").asInt(-1)).isZero();
    assertThat(saved.at("/failures/0/maxStretch").asDouble()).isEqualTo(4);
    assertThat(saved.at("/failures/0/loads").findValues("load"))
        .extracting(JsonNode::asDouble)
        .containsExactly(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 6e6, 0.0, 6e6, 0.0);
  }

  @ParameterizedTest
  @CsvSource({"sbr", "balanced"})
  void theControllerFindsTheWayThatIsLeft(String scheme) {
    String ask = "whatif DUCT DEMANDS --fail a-d+bd --scheme " + scheme;

    assertThat(run(ask + " --replanned").out)
        .containsSubsequence("With ad+bd down", "Lost        nothing", "cd (c > d)");
  }

  @Test
  void theLimitGatesGrowth() {
    String ask = "whatif DUCT DEMANDS --default-capacity 10M --max-utilization 90% --growth ";

    assertThat(run(ask + "50%").status).isZero();
    assertThat(run(ask + "1.5").status).isZero();
    Run over = run(ask + "51%");
    assertThat(over.status).isEqualTo(1);
    assertThat(over.out).endsWith("FAILED: the peak of 90.6% is above the limit of 90%\n");
  }

  @Test
  void theGapIsToTrafficThatIsSplitOverAllWays() throws IOException {
    JsonNode json =
        run("whatif DUCT DEMANDS --default-capacity 10M --fail ad --bound --json").json();

    assertThat(json.at("/normal/bound").asDouble()).isCloseTo(0.2, within(1e-3));
    assertThat(json.at("/failures/0/gap").asDouble()).isCloseTo(1, within(1e-2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "--fail srlg:duck | --fail: no shared-risk group is called 'duck'; did you mean 'duct'?",
        "--fail ad+zz | --fail: no link is called 'zz'",
        "--fail ad --sweep node | either name failures or give a set to sweep",
        "--sweep all | --sweep: 'all' is no protection",
        "--growth much | --growth: 'much' is no growth",
        "--growth -100% | the growth factor must be above 0",
        "--max-utilization 0 | the utilisation limit must be above 0",
        "--max-utilization 80% | the capacity of link 'ad' is unknown; give --default-capacity",
        "--bound | --bound cannot be answered",
      })
  void refusesWhatItCannotAnswer(String options, String cause) {
    run("whatif DUCT DEMANDS " + options).assertRefused(cause);
  }
}
