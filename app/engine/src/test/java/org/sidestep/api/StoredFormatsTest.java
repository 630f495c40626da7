package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sidestep.engine.StoredFixtures;
import org.sidestep.engine.plan.SavedPlan;

class StoredFormatsTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Sentences, which a later version may word otherwise. */
  private static final Set<String> PROSE = Set.of("cause", "difference");

  static List<Path> fixtures() throws IOException {
    return StoredFixtures.having("state.json");
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void aControllerServesWhatAnEarlierOneStored(Path fixture) throws IOException {
    JsonNode answers = read(fixture, "answers.json");
    StoredScenario scenario = new StoredScenario();

    assertKeeps(answers, scenario.serve(StoredFixtures.records(fixture)), "");
    assertThat(scenario.searches).as("searches in place of the stored one").isZero();

    scenario.apply(Files.readString(fixture.resolve("plan.json")));
    assertKeeps(answers.get("plan"), scenario.ok("GET", "plan", ""), "/plan");
    assertKeeps(answers.get("routes"), scenario.ok("GET", "routes", ""), "/routes");
  }

  @Test
  void theLatestSavedPlanIsWrittenBackAsItWas() throws IOException {
    List<Path> fixtures = fixtures();
    String text = Files.readString(fixtures.get(fixtures.size() - 1).resolve("plan.json"));

    assertThat(SavedPlan.parse(text).text()).isEqualTo(text);
  }

  @Test
  void everyFormatUpToThoseWrittenNowHasAFixture() throws IOException {
    Path fresh = Path.of(System.getProperty("sidestep.root"), "app/engine/target/stored");
    new StoredScenario().write(fresh);
    Set<String> kept = new TreeSet<>();
    for (Path fixture : fixtures()) {
      kept.addAll(formats(fixture));
    }

    Set<String> wanted = new TreeSet<>();
    for (String format : formats(fresh)) {
      String[] parts = format.split(" ");
      for (int version = Integer.parseInt(parts[1]); version > 0; version--) {
        wanted.add(parts[0] + " " + version);
      }
    }
    assertThat(kept)
        .as("copy %s to the next number in %s", fresh, StoredFixtures.ROOT)
        .containsExactlyElementsOf(wanted);
  }

  /** Each kind of file and of record, with its version. */
  private static Set<String> formats(Path fixture) throws IOException {
    Set<String> formats = new TreeSet<>();
    for (String file : List.of("state.json", "plan.json")) {
      formats.add(file + " " + version(read(fixture, file)));
    }
    for (Map.Entry<String, String> record : StoredFixtures.records(fixture).entrySet()) {
      String kind = record.getKey().replaceFirst("/.*", "");
      formats.add(kind + " " + version(JSON.readTree(record.getValue())));
    }
    return formats;
  }

  private static int version(JsonNode document) {
    JsonNode version = document.path(document.has("version") ? "version" : "format");
    assertThat(version.intValue()).as("the format version of %s", document).isPositive();
    return version.intValue();
  }

  /** Every member must be there with its value, though answers may have gained others. */
  private static void assertKeeps(JsonNode old, JsonNode now, String place) {
    if (old.isObject()) {
      old.fieldNames()
          .forEachRemaining(
              name -> {
                if (PROSE.contains(name)) {
                  assertThat(now.path(name).getNodeType())
                      .as(place + "/" + name)
                      .isEqualTo(old.get(name).getNodeType());
                } else {
                  assertKeeps(old.get(name), now.path(name), place + "/" + name);
                }
              });
    } else if (old.isArray() && old.size() > 0 && old.size() == now.size()) {
      for (int i = 0; i < old.size(); i++) {
        assertKeeps(old.get(i), now.path(i), place + "/" + i);
      }
    } else {
      assertThat(now.toString()).as(place).isEqualTo(old.toString());
    }
  }

  private static JsonNode read(Path fixture, String file) throws IOException {
    return JSON.readTree(fixture.resolve(file).toFile());
  }
}
