package org.sidestep.cli.bench;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The time from a cut to full protection again on Open vSwitch, which the lab measures. */
@SuppressWarnings("NullAway.Init") // Jackson fills the nested classes.
final class ConvergenceBenchmark implements Benchmark {
  @Override
  public String name() {
    return "convergence";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    return report(LabScript.measure(Networks.class, "bench-convergence"));
  }

  static BenchmarkReport report(Networks result) {
    BenchmarkReport report = new BenchmarkReport();
    for (NetworkRun run : result.networks) {
      String size = run.switches.intValue() + " switches: ";
      report
          .add(size + "first convergence", run.firstConvergence, "s")
          .add(
              size + "cut to full protection, median of " + run.cuts.size(),
              run.seconds.median,
              "s")
          .addJudged(
              size + "the worst",
              run.seconds.worst,
              "s",
              requireNonNullElse(run.target, 0.0),
              run.met)
          .add(size + "rules changed, median", run.rulesChanged.median, "")
          .add(size + "the most", run.rulesChanged.worst, "")
          .add(size + "rules in all", run.rules, "");
    }
    return report;
  }

  static final class Networks {
    List<NetworkRun> networks;
  }

  static final class NetworkRun {
    Integer switches;
    Double rules;
    Double firstConvergence;
    List<?> cuts;
    Spread seconds;
    Spread rulesChanged;
    @Nullable Double target;
    Boolean met;
  }

  static final class Spread {
    Double median;
    Double worst;
  }
}
