package org.sidestep.cli.bench;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;

/** One benchmark of {@code sidestep bench}. */
public interface Benchmark {
  /** All of them, given the network for {@code tables} if the user chose one. */
  static ImmutableList<Benchmark> all(Optional<Path> topology) {
    return ImmutableList.of(
        new TablesBenchmark(topology),
        new ScaleBenchmark(),
        new RulesBenchmark(),
        new WhatIfBenchmark(),
        new AdmissionBenchmark(),
        new CapacityBenchmark(),
        new SimulatorBenchmark(),
        new LossBenchmark(),
        new CrowdBenchmark(),
        new DetoursBenchmark(),
        new LiveLspsBenchmark(),
        new ConvergenceBenchmark());
  }

  String name();

  /** Measures, or throws {@code InvalidInputException} with the reason why it cannot. */
  BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException;
}
