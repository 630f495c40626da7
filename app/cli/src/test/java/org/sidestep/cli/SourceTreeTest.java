package org.sidestep.cli;

import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rules for the source of all modules together, which no one module's class path holds. */
class SourceTreeTest {
  private static final Pattern JSON_TREE =
      Pattern.compile("\\b(JsonNode|ObjectNode|ArrayNode|readTree|valueToTree)\\b");

  @Test
  void noTwoSourceFilesShareAName() throws IOException {
    assertThat(sources()).map(Path::getFileName).isNotEmpty().doesNotHaveDuplicates();
  }

  @Test
  void jsonTreesStayInTheFewFilesThatParseInput() throws IOException {
    List<Path> withTrees = new ArrayList<>();
    for (Path source : sources()) {
      if (JSON_TREE.matcher(Files.readString(source)).find()) {
        withTrees.add(source);
      }
    }
    assertThat(withTrees).hasSizeBetween(1, 25);
  }

  private static List<Path> sources() throws IOException {
    List<Path> sources = new ArrayList<>();
    for (String module : List.of("engine", "openflow", "embedded", "onos", "planner", "cli")) {
      try (Stream<Path> files = Files.walk(Run.ROOT.resolve("app/" + module + "/src/main/java"))) {
        sources.addAll(
            files
                .filter(file -> Files.isRegularFile(file) && !file.endsWith("package-info.java"))
                .collect(toList()));
      }
    }
    return sources;
  }
}
