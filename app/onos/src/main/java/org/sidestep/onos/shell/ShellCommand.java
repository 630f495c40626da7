package org.sidestep.onos.shell;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.onosproject.cli.AbstractShellCommand;
import org.sidestep.api.Api;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.CommandResult;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.Operation;
import org.sidestep.api.Shell;
import org.sidestep.api.answer.Json;
import org.sidestep.api.text.Text;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.onos.SidestepService;

/**
 * Runs a described command, and prints its answer as text or with {@code -j} as JSON. Karaf reads
 * options only from annotated fields, so the build generates a subclass for each command.
 */
abstract class ShellCommand extends AbstractShellCommand implements Shell {
  private static final int PROGRESS_STEPS = 10;

  private final ApiCommand command;
  private int stepsShown;

  ShellCommand(String name) {
    command = ApiCommand.named(name);
  }

  /** What Karaf has parsed for each of the command's options. */
  abstract List<@Nullable Object> parsed();

  @Override
  protected final void doExecute() {
    try {
      show(command.run(this, command.read(parsed())));
    } catch (InvalidInputException e) {
      error("%s", Text.printable(Failures.describe(e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      error("interrupted; the search goes on until it ends or you give --cancel");
    }
  }

  private void show(CommandResult result) {
    if (outputJson()) {
      print("%s", Json.write(result.reply().body()));
    } else if (result.reply().isOk()) {
      Text.of(result.answer()).lines().forEach(line -> print("%s", line));
    } else {
      error("%s", Text.printable(result.reply().failure().error()));
    }
    Text.warnings(result.answer()).forEach(line -> error("warning: %s", Text.printable(line)));
  }

  @Override
  public final Api.Reply send(
      Operation operation, String name, Map<String, List<String>> query, String body) {
    return get(SidestepService.class)
        .handle(operation.method(), operation.route(name), query, body);
  }

  @Override
  public final Api.Reply upload(Operation operation, Map<String, List<String>> query, String file) {
    try (InputStream in = new FileInputStream(file)) {
      return HttpGuard.withText(
          in.readNBytes(HttpGuard.MAX_BODY_BYTES + 1), text -> send(operation, "", query, text));
    } catch (IOException e) {
      throw new InvalidInputException("cannot read " + Failures.describe(e), e);
    }
  }

  @Override
  public final void progress(double done) {
    int steps = (int) (PROGRESS_STEPS * done);
    if (steps > stepsShown && !outputJson()) {
      stepsShown = steps;
      error("searching: %s%%", Math.round(100 * done));
    }
  }
}
