package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.function.Consumer;

/** What congestion detours gain on Open vSwitch, and how soon, which the lab measures. */
final class DetoursBenchmark implements Benchmark {
  @Override
  public String name() {
    return "detours";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    JsonNode result = LabScript.measure("bench-detours");
    JsonNode relief = result.required("relief");
    double tcpOff = result.requiredAt("/tcp/off").asDouble() / 1e6;
    double cutOff = percent(result, "/afterCut/off");
    return new BenchmarkReport()
        .addAtMost(
            "Overload to relief, median",
            relief.required("median").asDouble(Double.NaN),
            "s",
            relief.required("target").asDouble())
        .add("14 Mb/s of UDP delivered, detours off", percent(result, "/delivered/off"), "%")
        .addAtLeast(
            "The same with detours",
            percent(result, "/delivered/always"),
            "%",
            percent(result, "/delivered/target"))
        .addAtLeast(
            "Parallel TCP, against detours off",
            result.requiredAt("/tcp/always").asDouble() / 1e6,
            "Mb/s",
            tcpOff)
        .addAtLeast(
            "Delivered after a cut: on-failure, against off",
            percent(result, "/afterCut/onFailure"),
            "%",
            cutOff);
  }

  private static double percent(JsonNode result, String pointer) {
    return 100 * result.requiredAt(pointer).asDouble();
  }
}
