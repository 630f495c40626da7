package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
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

  @Test
  void thePageOfCommandsIsFresh() throws IOException {
    assertFresh("docs/reference/commands.md", CommandsPage.of(sidestep));
  }

  @Test
  void theOpenApiDocumentIsFresh() throws IOException {
    String name = "docs/openapi.json";
    assertFresh(name, OpenApiDocument.refreshed(Files.readString(Run.ROOT.resolve(name))));
  }

  @Test
  void anAnswerWithoutASchemaGetsOneWithTheMembersOfItsType() throws IOException {
    ObjectMapper json = new ObjectMapper();
    JsonNode document = json.readTree(Run.ROOT.resolve("docs/openapi.json").toFile());
    JsonNode written = document.withObject("/components/schemas").remove("DrainChange");

    JsonNode derived =
        json.readTree(OpenApiDocument.refreshed(document.toString()))
            .at("/components/schemas/DrainChange");

    assertThat(derived.get("required"))
        .containsExactlyInAnyOrderElementsOf(written.get("required"));
    assertThat(derived.at("/properties/lsps/properties/moved/items/type").asText())
        .isEqualTo("string");
    assertThat(derived.at("/properties/cause/nullable").asBoolean()).isTrue();
  }

  private static void assertFresh(String name, String generated) throws IOException {
    Path file = Run.ROOT.resolve(name);
    if (Boolean.getBoolean("sidestep.refresh")) {
      Files.writeString(file, generated);
    }
    assertThat(file).as("%s is stale; run scripts/refresh-goldens", name).hasContent(generated);
  }
}
