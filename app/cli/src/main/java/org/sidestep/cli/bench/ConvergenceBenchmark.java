package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.function.Consumer;

/** The time from a cut to full protection again on Open vSwitch, which the lab measures. */
final class ConvergenceBenchmark implements Benchmark {
  @Override
  public String name() {
    return "convergence";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    return report(LabScript.measure("bench-convergence"));
  }

  static BenchmarkReport report(JsonNode result) {
    BenchmarkReport report = new BenchmarkReport();
    for (JsonNode run : result.required("networks")) {
      String size = run.required("switches") + " switches: ";
      report
          .add(size + "first convergence", run.required("firstConvergence").asDouble(), "s")
          .add(
              size + "cut to full protection, median of " + run.required("cuts").size(),
              run.requiredAt("/seconds/median").asDouble(),
              "s")
          .addJudged(
              size + "the worst",
              run.requiredAt("/seconds/worst").asDouble(),
              "s",
              run.required("target").asDouble(),
              run.required("met").asBoolean())
          .add(
              size + "rules changed, median", run.requiredAt("/rulesChanged/median").asDouble(), "")
          .add(size + "the most", run.requiredAt("/rulesChanged/worst").asDouble(), "")
          .add(size + "rules in all", run.required("rules").asDouble(), "");
    }
    return report;
  }
}
