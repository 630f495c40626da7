package org.sidestep.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.read.PlanFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Gives a controller a saved plan, or takes its plan away. */
@Command(
    name = "apply",
    description = "Put a saved plan in force in a controller, or drop its plan.")
final class ApplyCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final ControllerOption controller = new ControllerOption();

  @Parameters(paramLabel = "PLAN", arity = "0..1", description = "A file that 'plan --save' wrote.")
  private @Nullable Path file;

  @Option(
      names = "--drop",
      description = "Instead, return from an applied or optimized plan to the controller's scheme.")
  private boolean drop;

  ApplyCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (drop == (file != null)) {
      throw new InvalidInputException("apply takes either a PLAN file or --drop");
    }
    String plan = file == null ? "" : PlanFiles.read(file, terminal::warn).text();
    Api.Reply reply =
        controller
            .client(terminal)
            .call(drop ? "DELETE" : "PUT", "plan", PlanAnswer.class, new QueryString(), plan);
    return json.print(terminal, reply, PlanAnswer.class);
  }
}
