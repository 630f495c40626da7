package org.sidestep.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.text.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that prints what a running controller answers on one route. */
abstract class LiveCommand implements Callable<Integer> {
  private final Terminal terminal;
  private final String route;
  private final String member;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final ControllerOption controller = new ControllerOption();

  /** Takes the route, and a member that its result always has. */
  LiveCommand(Terminal terminal, String route, String member) {
    this.terminal = terminal;
    this.route = route;
    this.member = member;
  }

  QueryString query() {
    return new QueryString();
  }

  boolean isYes(JsonNode result) {
    return true;
  }

  @Override
  public final Integer call() throws IOException, InterruptedException {
    JsonNode result = controller.client(terminal).get(route, member, query());
    json.print(terminal, result, () -> Text.of(route, result));
    return Exit.of(isYes(result));
  }

  @Command(name = "status", description = "Show a controller's state, switches and hosts.")
  static final class Status extends LiveCommand {
    Status(Terminal terminal) {
      super(terminal, "status", "switches");
    }
  }

  @Command(name = "links", description = "List a controller's links with their state and load.")
  static final class Links extends LiveCommand {
    Links(Terminal terminal) {
      super(terminal, "links", "links");
    }
  }

  @Command(name = "detours", description = "List overloaded links and what is detoured from each.")
  static final class Detours extends LiveCommand {
    Detours(Terminal terminal) {
      super(terminal, "detours", "detours");
    }
  }

  @Command(name = "routes", description = "List a controller's primary and backup routes.")
  static final class Routes extends LiveCommand {
    @Option(names = "--node", paramLabel = "SWITCH", description = "Only this switch's routes.")
    private @Nullable String node;

    @Option(
        names = "--destination",
        paramLabel = "SWITCH",
        description = "Only routes to this switch.")
    private @Nullable String destination;

    Routes(Terminal terminal) {
      super(terminal, "routes", "routes");
    }

    @Override
    QueryString query() {
      return new QueryString().add("node", node).add("destination", destination);
    }
  }

  @Command(
      name = "preview",
      description = "Say what a scope would take, protect and conflict with.")
  static final class Preview extends LiveCommand {
    @Option(
        names = "--take",
        paramLabel = "SWITCH[/PORT]",
        description = "Take this; may be repeated (default: all that is not left).")
    private List<String> take = new ArrayList<>();

    @Option(
        names = "--leave",
        paramLabel = "SWITCH[/PORT]",
        description = "Leave this alone; may be repeated.")
    private List<String> leave = new ArrayList<>();

    Preview(Terminal terminal) {
      super(terminal, "preview", "conflicts");
    }

    @Override
    QueryString query() {
      QueryString query = new QueryString();
      take.forEach(entry -> query.add("take", entry));
      leave.forEach(entry -> query.add("leave", entry));
      return query;
    }
  }

  @Command(name = "events", description = "List a controller's latest events, oldest first.")
  static final class Events extends LiveCommand {
    @Option(names = "--limit", paramLabel = "N", description = "How many (default: 100).")
    private @Nullable Integer limit;

    Events(Terminal terminal) {
      super(terminal, "events", "events");
    }

    @Override
    QueryString query() {
      return new QueryString().add("limit", limit);
    }
  }
}
