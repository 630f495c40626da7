package org.sidestep.cli;

import com.google.common.base.Strings;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.experiment.Experiment;
import org.sidestep.planner.sim.Thresholds;
import org.sidestep.planner.study.Setup;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs one of the papers' experiments. */
@Command(name = "experiment", description = "Repeat one of the papers' experiments.")
final class ExperimentCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();

  @Parameters(paramLabel = "NAME", description = "One of the experiments below.")
  private String name = "";

  @Option(names = "--quick", description = "Run a small version that takes seconds.")
  private boolean quick;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the CSV files and plots go (default: results).")
  private Path out = Path.of("results");

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Draws the networks and the traffic (default: 1).")
  private long seed = 1;

  @Option(
      names = "--t1",
      paramLabel = "PACKETS",
      description = "From this length a queue of 50 is congested (default: 50).")
  private int t1 = Thresholds.standard().t1();

  @Option(
      names = "--t2",
      paramLabel = "PACKETS",
      description = "From this length it refuses detoured packets (default: 5).")
  private int t2 = Thresholds.standard().t2();

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Holds rocketfuel/ and repetita/ (default: ../shared/data).")
  private Path data = Child.root().resolve("../shared/data");

  @Spec private CommandSpec spec = CommandSpec.create();

  private ExperimentCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  static CommandLine create(Terminal terminal) {
    CommandLine command = new CommandLine(new ExperimentCommand(terminal));
    command
        .getCommandSpec()
        .usageMessage()
        .footerHeading("Experiments:%n")
        .footer(
            Experiment.all().stream()
                .map(e -> "  " + Strings.padEnd(e.name(), 20, ' ') + e.description())
                .toArray(String[]::new));
    return command;
  }

  @Override
  public Integer call() throws IOException {
    Experiment experiment = Choices.find("experiment", name, Experiment.all(), Experiment::name);
    for (String option : Sets.difference(Experiment.OPTIONS, experiment.options())) {
      if (spec.commandLine().getParseResult().hasMatchedOption(option)) {
        throw new InvalidInputException("the experiment " + name + " has no use for " + option);
      }
    }
    Thresholds thresholds = Thresholds.of(Thresholds.standard().queue(), t1, t2);
    // Simulated controllers would log every event.
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.org.sidestep.engine", "warn");
    Experiment.Result result;
    try (ProgressBar progress = terminal.progress(name)) {
      result = experiment.run(Setup.of(quick, seed, thresholds, data, progress), out);
    }
    json.print(terminal, result, result::text);
    return Exit.DONE;
  }
}
