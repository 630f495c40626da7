package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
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

  @ParameterizedTest
  @CsvSource({
    "load-balancing, --t1=4, T2 (5 packets) is above T1 (4)",
    "t2-sweep, --t2=0, T2 must be at least 1 packet",
    "live-loop, --t1=51, above the queue's size",
    "backup-paths, --quick, --out is for simulations",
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
