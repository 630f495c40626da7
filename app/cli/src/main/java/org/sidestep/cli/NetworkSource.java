package org.sidestep.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.export.LiveFabric;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A topology file, wired as the lab wires it, or a controller's network as it is wired. */
@Command
final class NetworkSource {
  @Mixin private final ControllerOption controller = new ControllerOption();

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command = CommandSpec.create();

  @Parameters(paramLabel = "TOPOLOGY", arity = "0..1", description = InspectCommand.TOPOLOGY)
  private @Nullable Path file;

  @Option(names = "--live", description = "Instead, a controller's network.")
  private boolean live;

  Fabric read(Terminal terminal) throws InterruptedException {
    if (live == (file != null)) {
      throw new InvalidInputException("give either a TOPOLOGY file or --live");
    }
    if (file != null) {
      if (command.commandLine().getParseResult().hasMatchedOption("--controller")) {
        throw new InvalidInputException("--controller needs --live");
      }
      return Fabric.conventional(terminal.readTopology(file));
    }
    RestClient client = controller.client(terminal);
    StatusAnswer status = client.get("status", StatusAnswer.class);
    return LiveFabric.of(status, client.get("links", LinksAnswer.class), terminal::warn);
  }
}
