package org.sidestep.cli.bench;

import com.google.common.base.Throwables;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;

/** Times the methods of {@link Kernels}, each in a new JVM with a bounded heap. */
final class Jmh {
  private final int heapMegabytes;
  private final int warmups;
  private final int iterations;

  /** An iteration lasts a second, or one call if that takes longer. */
  Jmh(int heapMegabytes, int warmups, int iterations) {
    this.heapMegabytes = heapMegabytes;
    this.warmups = warmups;
    this.iterations = iterations;
  }

  /** The median time of a call, or NaN if the heap was too small. */
  double milliseconds(String method, String source) {
    return milliseconds(Kernels.class, method, source);
  }

  /** The same for a method of another class that has a {@code source}. */
  double milliseconds(Class<?> kernels, String method, String source) {
    Options options =
        new OptionsBuilder()
            .include(Pattern.quote(kernels.getName() + "." + method) + "$")
            .param("source", source)
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.MILLISECONDS)
            .warmupIterations(warmups)
            .warmupTime(TimeValue.seconds(1))
            .measurementIterations(iterations)
            .measurementTime(TimeValue.seconds(1))
            .forks(1)
            .jvmArgs("-Xmx" + heapMegabytes + "m")
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    try {
      return new Runner(options).runSingle().getPrimaryResult().getStatistics().getPercentile(50);
    } catch (RunnerException e) {
      Throwable root = Throwables.getRootCause(e);
      Throwable cause = root.getSuppressed().length > 0 ? root.getSuppressed()[0] : root;
      if (cause instanceof OutOfMemoryError) {
        return Double.NaN;
      }
      throw new InvalidInputException("JMH failed: " + Failures.describe(cause), e);
    }
  }
}
