package org.sidestep.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.engine.model.InvalidInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Takes traffic off a link or a switch of a running controller, or lets it return. */
abstract class DrainCommand implements Callable<Integer> {
  final Terminal terminal;

  @Mixin final JsonOption json = new JsonOption();
  @Mixin final ControllerOption controller = new ControllerOption();

  @Option(names = "--dry-run", description = "Only show what would change.")
  boolean dryRun;

  DrainCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  final int change(String method, String name, QueryString query)
      throws IOException, InterruptedException {
    // A link's default id has slashes, which some servers refuse when they are escaped.
    String route = "drains/" + QueryString.escape(name).replace("%2F", "/");
    Api.Reply reply =
        controller
            .client(terminal)
            .call(method, route, DrainAnswer.class, query.add("dryRun", dryRun), "");
    return json.print(terminal, reply, DrainAnswer.class);
  }

  @Command(
      name = "drain",
      description = "Move traffic off a link or switch for maintenance, or list what is drained.")
  static final class Start extends DrainCommand {
    @Parameters(paramLabel = "WHAT", arity = "0..1", description = "A link or a switch.")
    private @Nullable String name;

    @Option(names = "--force", description = "Go ahead though some traffic has no other way.")
    private boolean force;

    Start(Terminal terminal) {
      super(terminal);
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      if (name != null) {
        return change("PUT", name, new QueryString().add("force", force));
      } else if (dryRun || force) {
        throw new InvalidInputException("name the link or switch to drain");
      }
      Api.Reply reply =
          controller.client(terminal).get("drains", DrainsAnswer.class, new QueryString());
      return json.print(terminal, reply, DrainsAnswer.class);
    }
  }

  @Command(name = "undrain", description = "Let traffic return to a drained link or switch.")
  static final class Stop extends DrainCommand {
    @Parameters(paramLabel = "WHAT", description = "A link or a switch.")
    private String name = "";

    Stop(Terminal terminal) {
      super(terminal);
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      return change("DELETE", name, new QueryString());
    }
  }
}
