package org.sidestep.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.text.DrainText;
import org.sidestep.api.text.Text;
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

  /** The answer is yes only if the switches have the change, and nothing needs what is drained. */
  final int change(String method, String name, QueryString query)
      throws IOException, InterruptedException {
    // A link's default id has slashes, which some servers refuse when they are escaped.
    String route = "drains/" + QueryString.escape(name).replace("%2F", "/");
    JsonNode result =
        controller.client(terminal).call(method, route, "state", query.add("dryRun", dryRun), "");
    boolean refused = result.has("refusal");
    json.print(terminal, result, () -> refused ? "" : Text.of("drains", result));
    DrainText.warnings(result).forEach(terminal::warn);
    if (refused) {
      terminal.note(result.path("error").asText());
    }
    return Exit.of(
        result.path("state").asText().matches("(un)?drained")
            && (dryRun || result.path("installed").asBoolean()));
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
      JsonNode result = controller.client(terminal).get("drains", "drains", new QueryString());
      json.print(terminal, result, () -> Text.of("drains", result));
      return Exit.DONE;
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
