package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * What a cut costs among many LSPs on Open vSwitch, and what rerouting gains, which the lab
 * measures.
 */
final class LiveLspsBenchmark implements Benchmark {
  @Override
  public String name() {
    return "lsps";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    JsonNode result = LabScript.measure("bench-lsps");
    JsonNode scale = result.required("scale");
    int count = scale.required("lsps").asInt();
    BenchmarkReport report =
        new BenchmarkReport()
            .add(
                "Time to install " + count + " LSPs",
                scale.required("installSeconds").asDouble(),
                "s")
            .add("Packets lost per cut, one LSP", scale.requiredAt("/one/median").asDouble(), "")
            .add("The same among " + count, scale.requiredAt("/many/median").asDouble(), "")
            .addJudged(
                "Their ratio",
                scale.required("ratio").asDouble(Double.NaN),
                "x",
                scale.required("target").asDouble(),
                scale.required("met").asBoolean());
    for (String mode : List.of("off", "on")) {
      JsonNode run = result.requiredAt("/rerouting/" + mode);
      report
          .add("Overload lost, rerouting " + mode, 100 * run.required("loss").asDouble(), "%")
          .add("Its mean delay", 1e3 * run.required("delay").asDouble(Double.NaN), "ms");
    }
    return report;
  }
}
