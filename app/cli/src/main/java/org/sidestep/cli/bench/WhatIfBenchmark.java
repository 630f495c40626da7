package org.sidestep.cli.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.model.Network;

/** A sweep of all link failures, against the faster of JGraphT's two Dijkstra classes for each. */
final class WhatIfBenchmark implements Benchmark {
  private static final String RF1239 = "../shared/data/repetita/2015DEFO/rf1239_real_hard";
  private static final int HEAP_MEGABYTES = 1024;
  private static final double TARGET = 100;

  @Override
  public String name() {
    return "whatif";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) {
    String shared = Child.root().resolve(RF1239).toString();
    boolean real = Files.exists(Path.of(shared + ".graph"));
    String source = real ? shared : WhatIfKernels.GENERATED;
    Network network = WhatIfKernels.network(source);
    String subject = (real ? "rf1239" : "a generated graph") + " (" + network + ")";
    progress.accept(subject);
    Jmh jmh = new Jmh(HEAP_MEGABYTES, 10, 5);
    double failover = jmh.milliseconds(WhatIfKernels.class, "failover", source);
    double replanned = jmh.milliseconds(WhatIfKernels.class, "replanned", source);
    double sample =
        Math.min(
            jmh.milliseconds(WhatIfKernels.class, "dijkstra", source),
            jmh.milliseconds(WhatIfKernels.class, "intVertexDijkstra", source));
    double baseline = sample / WhatIfKernels.SAMPLE * network.linkCount();
    return new BenchmarkReport()
        .add("All link failures of " + subject + ", switches alone", failover, "ms")
        .add("The same, re-planned", replanned, "ms")
        .add(
            "The faster JGraphT, scaled up from " + WhatIfKernels.SAMPLE + " failures",
            baseline,
            "ms")
        .addAtLeast("Speed-up in 1 GB, switches alone", baseline / failover, "x", TARGET)
        .addAtLeast("Speed-up in 1 GB, re-planned", baseline / replanned, "x", TARGET);
  }
}
