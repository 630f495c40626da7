package org.sidestep.cli.bench;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sidestep.cli.bench.LossBenchmark.LossPerCut;

/**
 * What a cut costs among many LSPs on Open vSwitch, and what rerouting gains, which the lab
 * measures.
 */
@SuppressWarnings("NullAway.Init") // Jackson fills the nested classes.
final class LiveLspsBenchmark implements Benchmark {
  @Override
  public String name() {
    return "lsps";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    return report(LabScript.measure(LspRuns.class, "bench-lsps"));
  }

  static BenchmarkReport report(LspRuns result) {
    ScaleRun scale = result.scale;
    int count = scale.lsps;
    BenchmarkReport report =
        new BenchmarkReport()
            .add("Time to install " + count + " LSPs", scale.installSeconds, "s")
            .add("Packets lost per cut, one LSP", scale.one.median, "")
            .add("The same among " + count, scale.many.median, "")
            .addJudged(
                "Their ratio",
                requireNonNullElse(scale.ratio, Double.NaN),
                "x",
                scale.target,
                scale.met);
    for (String mode : List.of("off", "on")) {
      OverloadRun run = mode.equals("on") ? result.rerouting.on : result.rerouting.off;
      report
          .add("Overload lost, rerouting " + mode, 100 * run.loss, "%")
          .add("Its mean delay", 1e3 * requireNonNullElse(run.delay, Double.NaN), "ms");
    }
    return report;
  }

  static final class LspRuns {
    ScaleRun scale;
    OverloadRuns rerouting;
  }

  static final class ScaleRun {
    Integer lsps;
    Double installSeconds;
    LossPerCut one;
    LossPerCut many;
    @Nullable Double ratio;
    Double target;
    Boolean met;
  }

  /** With partial rerouting off and on. */
  static final class OverloadRuns {
    OverloadRun off;
    OverloadRun on;
  }

  static final class OverloadRun {
    Double loss;
    @Nullable Double delay;
  }
}
