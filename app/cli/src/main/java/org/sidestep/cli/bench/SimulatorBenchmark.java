package org.sidestep.cli.bench;

import com.google.common.math.Quantiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.study.Ns2Comparison;

/** The packet simulator against ns-2, on the scenario whose results the tests compare. */
final class SimulatorBenchmark implements Benchmark {
  private static final int ROUNDS = 5;
  private static final Duration LENGTH = Duration.ofSeconds(10);

  @Override
  public String name() {
    return "simulator";
  }

  /** The two take turns, so that other work on the machine slows both. */
  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    Path ns =
        Ns2Comparison.findNs2()
            .orElseThrow(
                () ->
                    new InvalidInputException("ns-2 is not on the PATH; install the package ns2"));
    Ns2Comparison scenario = new Ns2Comparison(1, LENGTH);
    List<Double> ourTimes = new ArrayList<>();
    List<Double> theirTimes = new ArrayList<>();
    double difference = 0;
    for (int round = 1; round <= ROUNDS; round++) {
      progress.accept("round " + round + " of " + ROUNDS);
      Ns2Comparison.Result theirs = scenario.runNs2(ns);
      Ns2Comparison.Result ours = scenario.runSidestep();
      theirTimes.add(theirs.seconds());
      ourTimes.add(ours.seconds());
      difference = Math.max(difference, ours.worstDifference(theirs));
    }
    double ours = Quantiles.median().compute(ourTimes);
    double theirs = Quantiles.median().compute(theirTimes);
    return new BenchmarkReport()
        .add("Sidestep, median of " + ROUNDS, ours, "s")
        .add("ns-2, median of " + ROUNDS, theirs, "s")
        .addAtLeast("Speed over ns-2's", theirs / ours, "x", 5)
        .addAtMost("Largest difference in a flow's throughput", 100 * difference, "%", 2);
  }
}
