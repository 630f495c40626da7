package org.sidestep.cli;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.OptimizeClient;
import org.sidestep.api.answer.OptimizeAnswer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Has a controller search for better tables, and apply them. */
@Command(
    name = "optimize",
    description = "Preview better tables for a controller's traffic, and apply them on request.")
final class OptimizeCommand implements Callable<Integer> {
  private static final int PERCENT = 100;

  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final ControllerOption controller = new ControllerOption();

  @Parameters(
      paramLabel = "ID",
      arity = "0..1",
      description = "With --apply: the preview to apply, in place of a new search.")
  private @Nullable String id;

  @Option(names = "--apply", description = "Put the previewed tables in force.")
  private boolean apply;

  @Option(
      names = "--configured",
      description = "Take the configured demands, not the measured ones.")
  private boolean configured;

  @Option(
      names = "--effort",
      paramLabel = "FACTOR",
      description = "How much to search, as a multiple of the usual work (default: 1).")
  private @Nullable String effort;

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description = "Stop the search then, with its best tables.")
  private @Nullable String timeLimit;

  @Option(
      names = "--cancel",
      description = "Instead, end the running search or give up its preview.")
  private boolean cancel;

  OptimizeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    RestClient rest = controller.client(terminal);
    OptimizeClient client =
        new OptimizeClient(
            (method, parameters) -> {
              QueryString query = new QueryString();
              parameters.forEach(query::add);
              return rest.call(method, "optimize", OptimizeAnswer.class, query, "");
            });
    Api.Reply result;
    try (ProgressBar bar = terminal.progress("optimize")) {
      result =
          client.run(
              OptimizeClient.search(configured, effort, timeLimit),
              Optional.ofNullable(id),
              apply,
              cancel,
              done -> bar.update((int) (PERCENT * done), PERCENT));
    }
    return json.print(terminal, result, OptimizeAnswer.class);
  }
}
