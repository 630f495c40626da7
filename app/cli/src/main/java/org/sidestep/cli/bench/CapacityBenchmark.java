package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Whether a controller of 1,000 switches and 10,000 LSPs lives in 4 GB, and how fast it is there.
 */
final class CapacityBenchmark implements Benchmark {
  /** The status with which a JVM ends on running out of heap, when told to. */
  private static final int OUT_OF_MEMORY = 3;

  private final int switches;
  private final int lsps;
  private final int heapMegabytes;
  private final Duration auditPeriod;

  CapacityBenchmark() {
    this(1000, 10_000, 4096, Settings.builder().build().auditPeriod());
  }

  CapacityBenchmark(int switches, int lsps, int heapMegabytes, Duration auditPeriod) {
    this.switches = switches;
    this.lsps = lsps;
    this.heapMegabytes = heapMegabytes;
    this.auditPeriod = auditPeriod;
  }

  @Override
  public String name() {
    return "capacity";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) throws IOException, InterruptedException {
    progress.accept(switches + " switches and " + lsps + " LSPs");
    Path directory = Files.createTempDirectory("sidestep-capacity");
    try {
      Path figures = directory.resolve("figures.json");
      int status =
          Child.run(
              new ProcessBuilder(
                      Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                      "-Xmx" + heapMegabytes + "m",
                      "-XX:+ExitOnOutOfMemoryError",
                      "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                      "-cp",
                      System.getProperty("java.class.path"),
                      CapacityRun.class.getName(),
                      Integer.toString(switches),
                      Integer.toString(lsps),
                      auditPeriod.toString(),
                      directory.resolve("state").toString(),
                      figures.toString())
                  .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                  .redirectError(ProcessBuilder.Redirect.INHERIT));
      if (status == OUT_OF_MEMORY) {
        return new BenchmarkReport()
            .addAtMost("Live heap: it ran out", Double.NaN, "GB", heapMegabytes / 1024.0);
      } else if (status != 0) {
        throw new InvalidInputException("the controller's run failed (exit status " + status + ")");
      }
      return new ObjectMapper().readValue(figures.toFile(), BenchmarkReport.class);
    } finally {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }
}
