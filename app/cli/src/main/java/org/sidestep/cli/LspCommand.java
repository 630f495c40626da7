package org.sidestep.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.sidestep.api.Api;
import org.sidestep.api.SpecFlags;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.read.LspFiles;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Manages a running controller's LSPs. */
@Command(
    name = "lsp",
    description = "Reserve protected paths for chosen traffic.",
    synopsisSubcommandLabel = "COMMAND")
final class LspCommand {
  private LspCommand() {}

  static CommandLine create(Terminal terminal) {
    return new CommandLine(new LspCommand())
        .addSubcommand(new Add(terminal))
        .addSubcommand(new ListAll(terminal))
        .addSubcommand(new Show(terminal))
        .addSubcommand(new Update(terminal))
        .addSubcommand(new Remove(terminal))
        .addSubcommand(new Apply(terminal));
  }

  /** A command that makes one request and prints the answer. */
  private abstract static class Request implements Callable<Integer> {
    final Terminal terminal;
    final Class<? extends Answer> type;
    @Mixin private final JsonOption json = new JsonOption();
    @Mixin private final ControllerOption controller = new ControllerOption();

    Request(Terminal terminal, Class<? extends Answer> type) {
      this.terminal = terminal;
      this.type = type;
    }

    abstract Api.Reply send(RestClient client) throws InterruptedException;

    @Override
    public final Integer call() throws IOException, InterruptedException {
      return json.print(terminal, send(controller.client(terminal)), type);
    }
  }

  /** A request about one LSP. */
  private abstract static class Named extends Request {
    @Parameters(paramLabel = "NAME", description = "The LSP's name.")
    String name = "";

    Named(Terminal terminal, Class<? extends Answer> type) {
      super(terminal, type);
    }

    final String route() {
      // A server would take these for a part of the path.
      if (name.matches("(?s)\\.{0,2}|.*/.*")) {
        throw new InvalidInputException("no LSP can be called '" + name + "'");
      }
      return "lsps/" + QueryString.escape(name);
    }
  }

  @Command(
      name = "add",
      description = "Admit an LSP, or say why it does not fit.",
      customSynopsis =
          "sidestep lsp add NAME --from=PREFIX --to=PREFIX (--bandwidth=RATE | --best-effort) [OPTIONS]")
  private static final class Add extends Named {
    @Mixin private final LspOptions options = new LspOptions();

    Add(Terminal terminal) {
      super(terminal, LspAnswer.class);
    }

    @Override
    Api.Reply send(RestClient client) throws InterruptedException {
      return client.call(
          "POST", "lsps", type, new QueryString(), options.spec().put("name", name).toString());
    }
  }

  @Command(name = "list", description = "List the LSPs with their paths and states.")
  private static final class ListAll extends Request {
    ListAll(Terminal terminal) {
      super(terminal, LspsAnswer.class);
    }

    @Override
    Api.Reply send(RestClient client) throws InterruptedException {
      return client.get("lsps", type, new QueryString());
    }
  }

  @Command(name = "show", description = "Show an LSP's paths, labels and reservations.")
  private static final class Show extends Named {
    Show(Terminal terminal) {
      super(terminal, LspAnswer.class);
    }

    @Override
    Api.Reply send(RestClient client) throws InterruptedException {
      return client.get(route(), type, new QueryString());
    }
  }

  @Command(
      name = "update",
      description = "Change what is given of an LSP. If that does not fit, it stays as it was.")
  private static final class Update extends Named {
    @Mixin private final LspOptions options = new LspOptions();

    @Option(names = "--clear", paramLabel = "OPTION", split = ",", description = SpecFlags.CLEAR)
    private List<String> cleared = new ArrayList<>();

    Update(Terminal terminal) {
      super(terminal, LspAnswer.class);
    }

    @Override
    Api.Reply send(RestClient client) throws InterruptedException {
      return client.call(
          "PATCH", route(), type, new QueryString(), options.spec().clear(cleared).toString());
    }
  }

  @Command(name = "remove", description = "Remove an LSP. Its traffic goes back to the fabric.")
  private static final class Remove extends Named {
    Remove(Terminal terminal) {
      super(terminal, LspChangesAnswer.class);
    }

    @Override
    Api.Reply send(RestClient client) throws InterruptedException {
      return client.call("DELETE", route(), type, new QueryString(), "");
    }
  }

  @Command(
      name = "apply",
      description = "Make the LSPs those of a file, removing all others; or change nothing.")
  private static final class Apply extends Request {
    @Parameters(paramLabel = "FILE", description = "Every wanted LSP, as JSON or CSV.")
    private Path file = Path.of("");

    @Option(names = "--dry-run", description = "Only say what would change.")
    private boolean dryRun;

    Apply(Terminal terminal) {
      super(terminal, LspChangesAnswer.class);
    }

    @Override
    Api.Reply send(RestClient client) throws InterruptedException {
      String wanted = LspFiles.read(file, terminal::warn).toString();
      return client.call("PUT", "lsps", type, new QueryString().add("dryRun", dryRun), wanted);
    }
  }
}
