package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.CommandResult;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Verification;
import org.sidestep.engine.verify.Verifier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs the verifier on a topology's compiled rules, or asks a controller to run it. */
@Command(
    name = "verify",
    description = "Check by simulation that every pair of hosts survives every failure.")
final class VerifyCommand implements Callable<Integer> {
  private static final ImmutableList<String> DEMAND_OPTIONS =
      ImmutableList.of("--demands", "--uniform-demand", "--gravity");

  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final SchemeOptions scheme = new SchemeOptions();
  @Mixin private final DemandOptions demands = new DemandOptions();
  @Mixin private final ControllerOption controller = new ControllerOption();
  @Spec private @Nullable CommandSpec spec;

  @Parameters(paramLabel = "TOPOLOGY", arity = "0..1", description = InspectCommand.TOPOLOGY)
  private @Nullable Path file;

  @Option(names = "--live", description = "Check the rules that a controller's switches report.")
  private boolean live;

  @Mixin private final CommandOptions asked = new CommandOptions(ApiCommand.named("verify"));

  VerifyCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (live == (file != null)) {
      throw new InvalidInputException("verify takes either a TOPOLOGY file or --live");
    }
    return json.print(terminal, file == null ? verifyLive() : CommandResult.of(verify(file)));
  }

  private CommandResult verifyLive() throws InterruptedException {
    refuse("does not go with --live, which checks the rules as they are", SchemeOptions.NAMES);
    refuse("does not go with --live", DEMAND_OPTIONS);
    return asked.run(terminal, controller);
  }

  private VerifyAnswer verify(Path topology) {
    refuse("needs --live", List.of("--controller"));
    scheme.check();
    Fabric fabric = Fabric.conventional(terminal.readTopology(topology));
    RoutingTables tables =
        scheme.tables(terminal, fabric, demands.read(terminal, fabric.network()));
    Program program = Pipeline.compile(fabric, tables);
    SimulatedNetwork network = new SimulatedNetwork(fabric, program.rules(), Set.of());
    int failures = Integer.parseInt(asked.given().text("failures"));
    Verification result = Verifier.verify(network, tables.protection(), failures);
    return VerifyAnswer.of(result, fabric, program.rules(), List.of(), Optional.empty());
  }

  private void refuse(String cause, List<String> options) {
    for (String option : options) {
      if (requireNonNull(spec).commandLine().getParseResult().hasMatchedOption(option)) {
        throw new InvalidInputException(option + " " + cause);
      }
    }
  }
}
