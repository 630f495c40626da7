package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.BalanceAnswer;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.plan.SavedPlan;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Prints the routing tables of a topology and the loads that they give, and may save them. */
@Command(name = "plan", description = "Compute a topology's primary and backup routes.")
final class PlanCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final SchemeOptions scheme = new SchemeOptions();
  @Mixin private final DemandOptions traffic = new DemandOptions();
  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "TOPOLOGY", description = InspectCommand.TOPOLOGY)
  private @Nullable Path file;

  @Option(
      names = "--save",
      paramLabel = "FILE",
      description = "Also write the tables to this file, for --plan or a controller.")
  private @Nullable Path save;

  PlanCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    scheme.check();
    Fabric fabric = Fabric.conventional(terminal.readTopology(requireNonNull(file)));
    Optional<Demands> demands = traffic.read(terminal, fabric.network());
    Optional<OutputFile> output =
        save == null ? Optional.empty() : Optional.of(new OutputFile("--save", save, inputs()));
    Optional<Problem> problem =
        demands.isPresent() || scheme.searches()
            ? Optional.of(scheme.problem(terminal, fabric.network(), demands))
            : Optional.empty();
    RoutingTables tables =
        problem
            .map(known -> scheme.tables(terminal, known))
            .orElseGet(() -> scheme.tables(terminal, fabric, demands));
    if (output.isPresent()) {
      output.get().write(SavedPlan.of(fabric, tables, scheme.scheme()).text());
    }
    PlanPrinter printer =
        new PlanPrinter(
            tables,
            scheme.scheme(),
            problem.map(known -> BalanceAnswer.of(known, new Score(known, tables))),
            terminal.out());
    if (json.chosen()) {
      printer.json(TopologyAnswer.of(fabric), scheme.complete());
    } else {
      printer.text();
    }
    terminal.out().flush();
    return Exit.DONE;
  }

  private List<Path> inputs() {
    List<Path> inputs = new ArrayList<>(List.of(requireNonNull(file)));
    Optional.ofNullable(spec.findOption("--demands").<Path>getValue()).ifPresent(inputs::add);
    return inputs;
  }
}
