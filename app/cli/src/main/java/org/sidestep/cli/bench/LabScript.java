package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.model.InvalidInputException;

/** Runs one of the lab's benchmarks. */
final class LabScript {
  private LabScript() {}

  static JsonNode measure(String name, String... options) throws IOException, InterruptedException {
    Path output = Files.createTempFile("sidestep-" + name, ".json");
    output.toFile().deleteOnExit();
    int status =
        Child.run(
            Child.script(name, Lists.asList("--json", options))
                .inheritIO()
                .redirectOutput(output.toFile()));
    // Status 1 is a missed target, which still has its figures.
    if (status > 1 || Files.size(output) == 0) {
      throw new InvalidInputException("the lab could not measure (exit status " + status + ")");
    }
    return new ObjectMapper().readTree(output.toFile());
  }
}
