package org.sidestep.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.sidestep.api.ApiCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Runs a described command against a controller, and prints the answer. */
@Command
final class LiveCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final CommandOptions options;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final ControllerOption controller = new ControllerOption();

  private LiveCommand(Terminal terminal, ApiCommand command) {
    this.terminal = terminal;
    options = new CommandOptions(command);
  }

  /** Adds each described command, except those that also work offline and so are there already. */
  static CommandLine addAll(Terminal terminal, CommandLine root) {
    CommandLine lsp = new CommandLine(new LspGroup());
    for (ApiCommand command : ApiCommand.ALL) {
      if (!root.getSubcommands().containsKey(command.name())) {
        CommandLine line = new CommandLine(new LiveCommand(terminal, command));
        UsageMessageSpec usage =
            line.getCommandSpec().usageMessage().description(command.summary());
        if (!command.synopsis().isEmpty()) {
          usage.customSynopsis("sidestep " + command.name() + " " + command.synopsis());
        }
        String name = command.name().replaceFirst("^lsp ", "");
        (name.equals(command.name()) ? root : lsp).addSubcommand(name, line);
      }
    }
    return root.addSubcommand(lsp);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    return json.print(terminal, options.run(terminal, controller));
  }

  @Command(
      name = "lsp",
      description = "Reserve protected paths for chosen traffic.",
      synopsisSubcommandLabel = "COMMAND")
  private static final class LspGroup {}
}
