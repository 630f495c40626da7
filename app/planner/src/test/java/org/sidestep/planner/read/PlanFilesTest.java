package org.sidestep.planner.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.StoredFixtures;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.plan.SavedPlan;

class PlanFilesTest {
  @TempDir Path directory;

  private SavedPlan read(String text) throws IOException {
    return PlanFiles.read(Files.writeString(directory.resolve("plan.json"), text), warning -> {});
  }

  @Test
  void takesACommentAndALastCommaAsOtherJsonFilesDo() throws IOException {
    String plan = Files.readString(StoredFixtures.ROOT.resolve("1/plan.json"));

    SavedPlan edited = read("// For the weekend\n" + plan.replace("]\n}", "],\n}"));

    assertThat(edited.text()).isEqualTo(SavedPlan.parse(plan).text());
  }

  @ParameterizedTest
  @ValueSource(strings = {"// nothing", "null", "[]", "{\"format\": ", "{} {}"})
  void refusesWhatIsNoPlan(String text) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("plan.json: ");
  }
}
