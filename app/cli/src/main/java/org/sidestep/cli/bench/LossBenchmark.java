package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.model.InvalidInputException;

/** Packets lost per cut on Open vSwitch, which the lab measures. */
final class LossBenchmark implements Benchmark {
  @Override
  public String name() {
    return "loss";
  }

  @Override
  public Report run(Consumer<String> progress) throws IOException, InterruptedException {
    Path output = Files.createTempFile("sidestep-loss", ".json");
    output.toFile().deleteOnExit();
    int status =
        Child.run(
            Child.script("bench-loss", List.of("--json"))
                .inheritIO()
                .redirectOutput(output.toFile()));
    // Status 1 is a missed target, which still has its figures.
    if (status > 1 || Files.size(output) == 0) {
      throw new InvalidInputException("the lab could not measure (exit status " + status + ")");
    }
    return report(new ObjectMapper().readTree(output.toFile()));
  }

  static Report report(JsonNode result) {
    String median = ", median of " + result.required("cuts") + " cuts";
    double ours = result.requiredAt("/sidestep/median").asDouble();
    double floor = result.requiredAt("/handWritten/median").asDouble();
    return new Report()
        .add("Sidestep" + median, ours, "packets")
        .add("Hand-written group" + median, floor, "packets")
        .addJudged(
            "Sidestep over the hand-written group",
            ours / floor,
            "x",
            result.required("target").asDouble(),
            result.required("met").asBoolean());
  }
}
