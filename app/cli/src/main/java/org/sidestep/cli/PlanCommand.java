package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.operator.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Prints the routing tables of a topology. */
@Command(name = "plan", description = "Compute a topology's primary and backup routes.")
final class PlanCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final SchemeOptions scheme = new SchemeOptions();

  @Parameters(paramLabel = "TOPOLOGY", description = InspectCommand.TOPOLOGY)
  private @Nullable Path file;

  PlanCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    scheme.check();
    Fabric fabric = Fabric.conventional(terminal.readTopology(requireNonNull(file)));
    PlanPrinter printer = new PlanPrinter(scheme.tables(fabric.network()), terminal.out());
    if (json.chosen()) {
      printer.json(
          Json.topology(fabric).put("scheme", scheme.scheme()).put("protect", scheme.protect()));
    } else {
      printer.text();
    }
    terminal.out().flush();
    return Exit.DONE;
  }
}
