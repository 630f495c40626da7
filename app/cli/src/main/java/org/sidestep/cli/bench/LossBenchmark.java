package org.sidestep.cli.bench;

import java.io.IOException;
import java.util.function.Consumer;

/** Packets lost per cut on Open vSwitch, which the lab measures. */
@SuppressWarnings("NullAway.Init") // Jackson fills the nested classes.
final class LossBenchmark implements Benchmark {
  @Override
  public String name() {
    return "loss";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    return report(LabScript.measure(Losses.class, "bench-loss"));
  }

  static BenchmarkReport report(Losses result) {
    String median = ", median of " + result.cuts.intValue() + " cuts";
    double ours = result.sidestep.median;
    double floor = result.handWritten.median;
    return new BenchmarkReport()
        .add("Sidestep" + median, ours, "packets")
        .add("Hand-written group" + median, floor, "packets")
        .addJudged(
            "Sidestep over the hand-written group", ours / floor, "x", result.target, result.met);
  }

  static final class Losses {
    Integer cuts;
    LossPerCut sidestep;
    LossPerCut handWritten;
    Double target;
    Boolean met;
  }

  /** The cached flows are counted only with a crowd of hosts. */
  static final class LossPerCut {
    Double median;
    Double cachedFlows;
  }
}
