package org.sidestep.cli.bench;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What congestion detours gain on Open vSwitch, and how soon, which the lab measures. */
@SuppressWarnings("NullAway.Init") // Jackson fills the nested classes.
final class DetoursBenchmark implements Benchmark {
  @Override
  public String name() {
    return "detours";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    return report(LabScript.measure(Gains.class, "bench-detours"));
  }

  static BenchmarkReport report(Gains result) {
    TimeToRelief relief = result.relief;
    double tcpOff = result.tcp.off / 1e6;
    double cutOff = 100 * result.afterCut.off;
    return new BenchmarkReport()
        .addAtMost(
            "Overload to relief, median",
            requireNonNullElse(relief.median, Double.NaN),
            "s",
            relief.target)
        .add("14 Mb/s of UDP delivered, detours off", 100 * result.delivered.off, "%")
        .addAtLeast(
            "The same with detours",
            100 * result.delivered.always,
            "%",
            100 * result.delivered.target)
        .addAtLeast("Parallel TCP, against detours off", result.tcp.always / 1e6, "Mb/s", tcpOff)
        .addAtLeast(
            "Delivered after a cut: on-failure, against off",
            100 * result.afterCut.onFailure,
            "%",
            cutOff);
  }

  static final class Gains {
    TimeToRelief relief;
    ByMode delivered;
    ByMode tcp;
    ByMode afterCut;
  }

  /** The median is null if relief never came. */
  static final class TimeToRelief {
    @Nullable Double median;
    Double target;
  }

  /** A figure under those modes of detours that were measured. */
  static final class ByMode {
    Double off;
    Double always;
    Double onFailure;
    Double target;
  }
}
