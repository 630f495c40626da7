package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;

/** One run of the command line, in this process. */
final class Run {
  static final Path ROOT = Path.of(System.getProperty("sidestep.root"));

  final int status;
  final String out;
  final String err;

  Run(Map<String, String> environment, String... args) {
    StringWriter results = new StringWriter();
    StringWriter notes = new StringWriter();
    status = Main.run(new Terminal(results, notes, environment), args);
    out = results.toString();
    err = notes.toString();
  }

  static Run of(String... args) {
    return new Run(Map.of(), args);
  }

  static String topology(String name) {
    return ROOT.resolve("topologies/" + name + ".json").toString();
  }

  JsonNode json() throws IOException {
    assertThat(status).as(err).isZero();
    return new ObjectMapper().readTree(out);
  }

  void assertRefused(String cause) {
    assertThat(err).hasLineCount(1).startsWith("sidestep: ").contains(cause);
    assertThat(out).isEmpty();
    assertThat(status).isEqualTo(2);
  }
}
