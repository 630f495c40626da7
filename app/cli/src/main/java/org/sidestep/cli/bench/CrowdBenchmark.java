package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.function.Consumer;

/** Packets lost per cut on Open vSwitch, with 500 hosts and 20,000 pairs of them sending. */
final class CrowdBenchmark implements Benchmark {
  @Override
  public String name() {
    return "hosts";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    JsonNode result = LabScript.measure("bench-loss", "--hosts", "500", "--pairs", "20000");
    return LossBenchmark.report(result)
        .add(
            "Cached flows, Sidestep",
            result.requiredAt("/sidestep/cachedFlows").asDouble(),
            "flows")
        .add(
            "Cached flows, hand-written",
            result.requiredAt("/handWritten/cachedFlows").asDouble(),
            "flows");
  }
}
