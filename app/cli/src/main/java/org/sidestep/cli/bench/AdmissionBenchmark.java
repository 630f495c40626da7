package org.sidestep.cli.bench;

import java.util.List;
import java.util.function.Consumer;

/** How fast FTLBR admits on a map of 40 nodes, and whether the LSPs that it holds slow it down. */
final class AdmissionBenchmark implements Benchmark {
  private static final int HEAP_MEGABYTES = 1024;
  private static final double TARGET_RATE = 20_000;
  private static final double TARGET_SLOWDOWN = 2;

  @Override
  public String name() {
    return "admission";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) {
    BenchmarkReport report = new BenchmarkReport();
    Jmh jmh = new Jmh(HEAP_MEGABYTES, 3, 5);
    for (boolean bounded : List.of(false, true)) {
      String kind = bounded ? "with a delay bound" : "by bandwidth";
      progress.accept(kind);
      double few =
          jmh.milliseconds(
              AdmissionKernels.class, "replaceOldest", AdmissionKernels.source(10_000, bounded));
      double many =
          jmh.milliseconds(
              AdmissionKernels.class, "replaceOldest", AdmissionKernels.source(100_000, bounded));
      report
          .addAtLeast(
              "Admissions " + kind + ", 10,000 LSPs held", 1000 / few, "a second", TARGET_RATE)
          .addAtMost("Time with 100,000 held over that, in 1 GB", many / few, "x", TARGET_SLOWDOWN);
    }
    return report;
  }
}
