package org.sidestep.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.sidestep.planner.experiment.Experiment;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs one of the papers' experiments. */
@Command(name = "experiment", description = "Repeat one of the papers' experiments.")
final class ExperimentCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();

  @Parameters(paramLabel = "NAME", description = "One of the experiments below.")
  private String name = "";

  @Option(names = "--quick", description = "Use fewer and smaller networks.")
  private boolean quick;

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
                .map(e -> "  " + e.name() + "  " + e.description())
                .toArray(String[]::new));
    return command;
  }

  @Override
  public Integer call() throws IOException {
    Experiment experiment = Choices.find("experiment", name, Experiment.all(), Experiment::name);
    JsonNode result = experiment.run(quick, line -> terminal.note(name + ": " + line));
    json.print(terminal, result, () -> experiment.text(result));
    return Exit.DONE;
  }
}
