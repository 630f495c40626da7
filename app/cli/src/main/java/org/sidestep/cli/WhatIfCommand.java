package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.operator.WhatIfJson;
import org.sidestep.engine.operator.WhatIfText;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.Replanning;
import org.sidestep.engine.whatif.WhatIf;
import org.sidestep.planner.solve.LpBound;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Predicts what failures would do. */
@Command(name = "whatif", description = "Predict the loads and losses that failures would cause.")
final class WhatIfCommand implements Callable<Integer> {
  private static final Duration TIME_PER_BOUND = Duration.ofMinutes(1);

  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final DemandOptions demands = new DemandOptions();
  @Mixin private final WhatIfOptions asked = new WhatIfOptions();
  @Mixin private final SchemeOptions scheme = new SchemeOptions();
  @Mixin private final ReportOption report;
  @Spec private @Nullable CommandSpec spec;

  @Parameters(paramLabel = "TOPOLOGY", description = InspectCommand.TOPOLOGY)
  private @Nullable Path file;

  @Option(
      names = "--default-capacity",
      paramLabel = "RATE",
      description = "The capacity of links that have none in the file (default: unknown).")
  private @Nullable String defaultCapacity;

  @Option(
      names = "--bound",
      description = "Also give the gap to the least peak that any routing could reach.")
  private boolean bound;

  WhatIfCommand(Terminal terminal) {
    this.terminal = terminal;
    report = new ReportOption(terminal);
  }

  @Override
  public Integer call() throws IOException {
    JsonNode result = predict(requireNonNull(file));
    if (!result.hasNonNull("ok")) {
      throw unknownCapacity("--max-utilization", result.path("unknownCapacity").path(0).asText());
    }
    json.print(terminal, result, () -> WhatIfText.of(result));
    return Exit.of(result.path("ok").asBoolean());
  }

  private JsonNode predict(Path topology) throws IOException {
    scheme.check();
    report.check(topology, requireNonNull(spec));
    Fabric fabric = Fabric.conventional(withCapacities(terminal.readTopology(topology)));
    Network network = fabric.network();
    Question.Builder question = asked.question(terminal, network);
    Optional<Demands> traffic = demands.read(terminal, network);
    if (traffic.isEmpty()) {
      terminal.warn(
          "no --demands, --uniform-demand or --gravity is given, so every pair sends 1 Mb/s");
    }
    Demands offered = traffic.orElseGet(() -> Demands.uniform(network, Bandwidth.parse("1M")));
    if (bound) {
      network.links().stream()
          .filter(
              link -> link.forward().capacity().isEmpty() || link.reverse().capacity().isEmpty())
          .findFirst()
          .ifPresent(
              link -> {
                throw unknownCapacity("--bound", link.id());
              });
      question.bound((grown, failure) -> bound(network, grown, failure));
    }
    RoutingTables tables = scheme.tables(terminal, fabric, traffic);
    if (asked.replanned()) {
      question.replanning(replanning(fabric, tables));
    }
    WhatIf answer;
    try (ProgressBar bar = terminal.progress("whatif")) {
      answer =
          WhatIf.ask(
              tables,
              offered,
              List.of(),
              question.build(),
              done -> bar.update((int) (100 * done), 100));
    }
    if (answer.withinLimit().isPresent()) {
      report.write(
          fabric,
          hasPlan() ? "saved plan" : scheme.scheme(),
          tables,
          answer,
          () -> scheme.problem(terminal, network, Optional.of(offered)),
          (other, again) -> WhatIf.ask(other, offered, List.of(), again));
    }
    return WhatIfJson.of(answer);
  }

  /** A controller computes shortest paths anew, and adapts any other plan to what is left. */
  private Replanning replanning(Fabric fabric, RoutingTables tables) {
    if (scheme.scheme().equals("sbr") && !hasPlan()) {
      return Replanning.shortestPaths();
    }
    SavedPlan plan = SavedPlan.of(fabric, tables, scheme.scheme());
    return Replanning.by(
        left -> {
          List<Integer> ports = new ArrayList<>();
          for (Link link : left.links()) {
            int arc = 2 * fabric.network().linkIndex(link.id());
            ports.addAll(List.of(fabric.port(arc), fabric.port(Network.reverse(arc))));
          }
          return plan.adaptedTo(new Fabric(left, ports, fabric.edgePorts(), fabric.hosts()));
        });
  }

  private boolean hasPlan() {
    return requireNonNull(spec).commandLine().getParseResult().hasMatchedOption("--plan");
  }

  private static OptionalDouble bound(Network network, Demands demands, Failure failure) {
    BitSet down = new BitSet();
    failure.links().forEach(down::set);
    return LpBound.peak(network, demands, down, TIME_PER_BOUND);
  }

  private Network withCapacities(Network network) {
    Optional<Bandwidth> assumed =
        Values.parse("--default-capacity", defaultCapacity, Bandwidth::parse);
    Network.Builder filled = Network.builder();
    network.nodes().forEach(filled::add);
    for (Link link : network.links()) {
      filled.add(
          link.toBuilder()
              .forward(filled(link.forward(), assumed))
              .reverse(filled(link.reverse(), assumed))
              .build());
    }
    return filled.build();
  }

  private static Direction filled(Direction direction, Optional<Bandwidth> assumed) {
    return Direction.of(direction.cost(), direction.capacity().or(() -> assumed));
  }

  private static InvalidInputException unknownCapacity(String option, String link) {
    return new InvalidInputException(
        String.format(
            "%s cannot be answered, since the capacity of link '%s' is unknown; give"
                + " --default-capacity",
            option, link));
  }
}
