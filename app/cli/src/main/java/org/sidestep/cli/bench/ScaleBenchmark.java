package org.sidestep.cli.bench;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Whether the time for all tables grows as n^2 log n, and whether they fit in the heap. */
final class ScaleBenchmark implements Benchmark {
  private static final ImmutableList<Integer> SIZES = ImmutableList.of(750, 1875, 3750, 7500);
  private static final int HEAP_MEGABYTES = 4096;

  /** Over this range of sizes, cubic growth would give 7.4. */
  private static final double TARGET = 1.5;

  @Override
  public String name() {
    return "scale";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) {
    BenchmarkReport report = new BenchmarkReport();
    List<Double> perStep = new ArrayList<>();
    for (int nodes : SIZES) {
      progress.accept(nodes + " nodes");
      // On a large network the first call warms up in passing, and the median leaves it out.
      Jmh jmh = new Jmh(HEAP_MEGABYTES, nodes < 2000 ? 3 : 0, 3);
      double time = jmh.milliseconds("sbr", Kernels.generated(nodes, 2 * nodes));
      report.add("SBR on a Waxman graph of " + nodes + " nodes", time / 1000, "s");
      perStep.add(time / (Math.log(nodes) * nodes * nodes));
    }
    return report.addAtMost(
        "Growth in time over growth in n^2 log n, in 4 GB",
        perStep.get(perStep.size() - 1) / perStep.get(0),
        "x",
        TARGET);
  }
}
