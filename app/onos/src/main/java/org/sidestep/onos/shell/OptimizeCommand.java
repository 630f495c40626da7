package org.sidestep.onos.shell;

import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.OptimizeClient;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-optimize}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-optimize",
    description = "Previews better tables for the traffic, and applies them on request")
public final class OptimizeCommand extends ApiCommand {
  private static final int PROGRESS_STEPS = 10;

  @Argument(name = "id", description = "With --apply: the preview to apply, with no new search")
  private @Nullable String id;

  @Option(name = "--apply", description = "Put the previewed tables in force")
  private boolean apply;

  @Option(name = "--configured", description = "Take the configured demands, not the measured")
  private boolean configured;

  @Option(name = "--effort", description = "How much to search, as a multiple of the usual work")
  private @Nullable String effort;

  @Option(name = "--time-limit", description = "Stop the search then, with its best tables")
  private @Nullable String timeLimit;

  @Option(name = "--cancel", description = "Instead, end the running search or give up its preview")
  private boolean cancel;

  private int stepsShown;

  public OptimizeCommand() {
    super("optimize", OptimizeAnswer.class);
  }

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    OptimizeClient client =
        new OptimizeClient(
            (method, parameters) ->
                service.handle(method, "optimize", Maps.transformValues(parameters, List::of), ""));
    try {
      return client.run(
          OptimizeClient.search(configured, effort, timeLimit),
          Optional.ofNullable(id),
          apply,
          cancel,
          this::show);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InvalidInputException(
          "interrupted; the search goes on until it ends or you give --cancel", e);
    }
  }

  private void show(double done) {
    int steps = (int) (PROGRESS_STEPS * done);
    if (steps > stepsShown && !outputJson()) {
      stepsShown = steps;
      error("searching: %s%%", Math.round(100 * done));
    }
  }
}
