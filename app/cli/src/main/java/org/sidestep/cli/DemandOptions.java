package org.sidestep.cli;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.generate.Gravity;
import org.sidestep.planner.read.DemandFiles;
import picocli.CommandLine.Option;

/** The traffic between switches: from a file or from a model. */
final class DemandOptions {
  @Option(
      names = "--demands",
      paramLabel = "FILE",
      description = "Traffic between switches: a CSV list or matrix, REPETITA or SNDlib.")
  private @Nullable Path file;

  @Option(
      names = "--uniform-demand",
      paramLabel = "RATE",
      description = "Instead, this rate from every switch to every other, such as 10M.")
  private @Nullable String uniform;

  @Option(
      names = "--gravity",
      paramLabel = "TOTAL",
      description = "Instead, this total rate, shared by the capacity at each pair's switches.")
  private @Nullable String gravity;

  /** Whether any of the options is given. */
  boolean given() {
    return count() > 0;
  }

  /** Empty if none of the options is given. */
  Optional<Demands> read(Terminal terminal, Network network) {
    if (count() > 1) {
      throw new InvalidInputException("give only one of --demands, --uniform-demand and --gravity");
    }
    return Optional.ofNullable(file)
        .map(path -> DemandFiles.read(path, network, terminal::warn))
        .or(
            () ->
                Values.parse("--uniform-demand", uniform, Bandwidth::parse)
                    .map(rate -> Demands.uniform(network, rate)))
        .or(
            () ->
                Values.parse("--gravity", gravity, Bandwidth::parse)
                    .map(total -> Gravity.demands(network, total, terminal::warn)));
  }

  private long count() {
    return Stream.of(file, uniform, gravity).filter(Objects::nonNull).count();
  }
}
