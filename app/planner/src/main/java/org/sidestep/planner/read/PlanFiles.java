package org.sidestep.planner.read;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.sidestep.engine.plan.PlanReader;
import org.sidestep.engine.plan.SavedPlan;

/** Reads saved plans. */
public final class PlanFiles {
  private PlanFiles() {}

  /** A refusal names the file, the place and the cause. */
  public static SavedPlan read(Path file, Consumer<String> warnings) {
    return TextFile.parse(
        file, List.of(), warnings, (text, notes) -> JsonText.parse(text, PlanFiles::plan));
  }

  private static SavedPlan plan(JsonText json) throws IOException {
    if (!json.atObject()) {
      throw json.here().error("this is not a saved plan, which is a JSON object");
    }
    return PlanReader.read(json.value());
  }
}
