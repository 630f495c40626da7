package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.function.Consumer;

/** Packets lost per cut on Open vSwitch, which the lab measures. */
final class LossBenchmark implements Benchmark {
  @Override
  public String name() {
    return "loss";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    return report(LabScript.measure("bench-loss"));
  }

  static BenchmarkReport report(JsonNode result) {
    String median = ", median of " + result.required("cuts") + " cuts";
    double ours = result.requiredAt("/sidestep/median").asDouble();
    double floor = result.requiredAt("/handWritten/median").asDouble();
    return new BenchmarkReport()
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
