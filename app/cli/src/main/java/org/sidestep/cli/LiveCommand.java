package org.sidestep.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.api.answer.EventsAnswer;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.PreviewAnswer;
import org.sidestep.api.answer.RoutesAnswer;
import org.sidestep.api.answer.StatusAnswer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that prints what a running controller answers on one route. */
abstract class LiveCommand implements Callable<Integer> {
  private final Terminal terminal;
  private final String route;
  private final Class<? extends Answer> type;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final ControllerOption controller = new ControllerOption();

  LiveCommand(Terminal terminal, String route, Class<? extends Answer> type) {
    this.terminal = terminal;
    this.route = route;
    this.type = type;
  }

  QueryString query() {
    return new QueryString();
  }

  @Override
  public final Integer call() throws IOException, InterruptedException {
    return json.print(terminal, controller.client(terminal).get(route, type, query()), type);
  }

  @Command(name = "status", description = "Show a controller's state, switches and hosts.")
  static final class Status extends LiveCommand {
    Status(Terminal terminal) {
      super(terminal, "status", StatusAnswer.class);
    }
  }

  @Command(name = "links", description = "List a controller's links with their state and load.")
  static final class Links extends LiveCommand {
    Links(Terminal terminal) {
      super(terminal, "links", LinksAnswer.class);
    }
  }

  @Command(name = "detours", description = "List overloaded links and what is detoured from each.")
  static final class Detours extends LiveCommand {
    Detours(Terminal terminal) {
      super(terminal, "detours", DetoursAnswer.class);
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
      super(terminal, "routes", RoutesAnswer.class);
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
      super(terminal, "preview", PreviewAnswer.class);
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
      super(terminal, "events", EventsAnswer.class);
    }

    @Override
    QueryString query() {
      return new QueryString().add("limit", limit);
    }
  }
}
