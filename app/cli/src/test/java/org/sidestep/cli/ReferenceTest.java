package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.CommandSpec;

/** Fails when a generated file under docs/ no longer says what the descriptions in the code say. */
class ReferenceTest {
  private final CommandSpec sidestep =
      Main.commandLine(new Terminal(new StringWriter(), new StringWriter(), Map.of()))
          .getCommandSpec();

  @Test
  void thePageOfSettingsIsFresh() throws IOException {
    assertFresh("docs/reference/settings.md", SettingsPage.of(sidestep));
  }

  private static void assertFresh(String name, String generated) throws IOException {
    Path file = Run.ROOT.resolve(name);
    if (Boolean.getBoolean("sidestep.refresh")) {
      Files.writeString(file, generated);
    }
    assertThat(file).as("%s is stale; run scripts/refresh-goldens", name).hasContent(generated);
  }
}
