package org.sidestep.cli.bench;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Runs one of the lab's benchmarks, and maps its JSON onto the fields of a class. Those fields are
 * boxed, so that a member which the lab no longer writes fails where it is used, and is never zero.
 */
final class LabScript {
  private LabScript() {}

  static <T> T measure(Class<T> type, String name, String... options)
      throws IOException, InterruptedException {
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
    return parse(type, Files.readString(output));
  }

  static <T> T parse(Class<T> type, String json) throws IOException {
    return new ObjectMapper()
        .setVisibility(PropertyAccessor.FIELD, Visibility.ANY)
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .readValue(json, type);
  }
}
