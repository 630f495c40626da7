package org.sidestep.planner.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;

class RocketfuelTest {
  private static final String WEIGHTS = "# a map;;Oslo,+NO1 Bern2 2.5;Bern2\tOslo,+NO1 4;";
  private static final String LATENCIES = "Bern2 Oslo,+NO1 7.5;Oslo,+NO1 Bern2 7.5";

  @TempDir Path directory;

  @Test
  void eitherFileOfAPairGivesCostsAndDelays() throws IOException {
    Path weights = write("weights.intra", WEIGHTS);
    Path latencies = write("latencies.intra", LATENCIES);
    Link link = read(weights).links().get(0);
    assertThat(read(weights).links()).hasSize(1);
    assertThat(link.source()).isEqualTo("Oslo,+NO1");
    assertThat(List.of(link.forward().cost(), link.reverse().cost())).containsExactly(2.5, 4.0);
    assertThat(link.delay()).contains(Duration.ofNanos(7_500_000));
    assertThat(read(latencies).links().get(0).reversed().toBuilder().id(link.id()).build())
        .isEqualTo(link);
  }

  @Test
  void aFileAloneGivesWhatItsNameSays() throws IOException {
    Link timed = read(write("as1.latencies", LATENCIES)).links().get(0);
    assertThat(timed.forward().cost()).isEqualTo(1);
    assertThat(timed.delay()).isPresent();
    Link weighed = read(write("map.txt", LATENCIES)).links().get(0);
    assertThat(weighed.forward().cost()).isEqualTo(7.5);
    assertThat(weighed.delay()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a b 1;b a | a b 1;b a 1 | line 2, column 1: a Rocketfuel line is two routers and a number",
        "a b 1;b a x | a b 1;b a 1 | line 2, column 1: cost: 'x' is not a number",
        "a b 0;b a 1 | a b 1;b a 1 | line 1, column 1: cost: a cost must be positive",
        "a b 1;a b 2 | a b 1;b a 1 | line 2, column 1: this arc is already at line 1",
        "a b 1 | a b 1 | the arc from 'a' to 'b' has no opposite",
        "a b 1;b a 1 | a b 1;b a -1 | its partner latencies.intra: line 2, column 1: delay:",
        "a b 1;b a 1 | a b 1 | line 2, column 1: this arc is missing from its partner",
        "a b 1;b a 1 | a b 1;b a 1;a c 1 | latencies.intra: line 3, column 1: this arc is only there"
      })
  void aFaultIsRefusedWithItsFileAndLine(String weights, String latencies, String cause)
      throws IOException {
    Path file = write("weights.intra", weights);
    write("latencies.intra", latencies);
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause);
  }

  private Path write(String name, String lines) throws IOException {
    return Files.writeString(directory.resolve(name), lines.replace(';', '\n'));
  }

  private static Network read(Path file) {
    return Topologies.read(file, warning -> {});
  }
}
