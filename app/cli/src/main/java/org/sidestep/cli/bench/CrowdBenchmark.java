package org.sidestep.cli.bench;

import java.io.IOException;
import java.util.function.Consumer;
import org.sidestep.cli.bench.LossBenchmark.Losses;

/** Packets lost per cut on Open vSwitch, with 500 hosts and 20,000 pairs of them sending. */
final class CrowdBenchmark implements Benchmark {
  @Override
  public String name() {
    return "hosts";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    Losses result =
        LabScript.measure(Losses.class, "bench-loss", "--hosts", "500", "--pairs", "20000");
    return LossBenchmark.report(result)
        .add("Cached flows, Sidestep", result.sidestep.cachedFlows, "flows")
        .add("Cached flows, hand-written", result.handWritten.cachedFlows, "flows");
  }
}
