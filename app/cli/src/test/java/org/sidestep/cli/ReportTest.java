package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ObjectArrays;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a report holds. The live tests open one in a browser. */
class ReportTest {
  private static final String RING = Run.topology("ring");

  @TempDir Path folder;

  @Test
  void itsFiguresAreThoseThatWhatIfGivesForEachScheme() throws IOException {
    String[] question = {"whatif", RING, "--gravity=20M", "--growth=10%", "--replanned", "--json"};
    JsonNode sbr = Run.of(question).json();
    JsonNode balanced = Run.of(ObjectArrays.concat(question, "--scheme=balanced")).json();

    JsonNode report = report(question);

    assertThat(report.path("schemes").findValuesAsText("name")).containsExactly("sbr", "balanced");
    assertThat(report.path("schemes").findValues("worstLoads"))
        .containsExactly(sbr.path("worstLoads"), balanced.path("worstLoads"));
    assertThat(report.at("/result/failures/0/failure")).isEqualTo(sbr.at("/worstByPeak/0"));
    assertThat(report.at("/result/failures/0/peakUtilization"))
        .isEqualTo(sbr.path("peakUtilization"));
    assertThat(report.at("/result/failures/0/loads")).hasSameSizeAs(sbr.path("worstLoads"));
  }

  @Test
  void itRepeatsWhatWasAssumedAndKeepsToTheNamedFailures() throws IOException {
    JsonNode report = report("whatif", RING, "--fail=node:s2", "--scheme=balanced");

    assertThat(report.path("warnings").toString()).contains("every pair sends 1 Mb/s");
    assertThat(report.at("/result/failures").findValuesAsText("failure"))
        .containsExactly("node:s2");
    assertThat(report.path("schemes").findValuesAsText("name")).containsExactly("balanced", "sbr");
  }

  @Test
  void itOverwritesNoInput() throws IOException {
    Path demands = Files.writeString(folder.resolve("demands.csv"), "source,target,rate\ns1,s2,1M");

    Run.of("whatif", RING, "--demands=" + demands, "--report=" + demands)
        .assertRefused("would overwrite the input");
    Run.of("whatif", RING, "--report=" + folder).assertRefused("is a directory");
    assertThat(demands).content().startsWith("source");
  }

  private JsonNode report(String... arguments) throws IOException {
    Path file = folder.resolve("report.html");
    Run run = Run.of(ObjectArrays.concat(arguments, "--report=" + file));
    assertThat(run.status).as(run.err).isZero();
    String page = Files.readString(file);
    String opening = "type=\"application/json\">";
    return new ObjectMapper().readTree(page.substring(page.indexOf(opening) + opening.length()));
  }
}
