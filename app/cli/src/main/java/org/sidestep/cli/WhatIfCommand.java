package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.OfflineLsps;
import org.sidestep.api.Questions;
import org.sidestep.api.Tunable;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.api.text.Text;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.whatif.LspLoad;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.Replanning;
import org.sidestep.engine.whatif.WhatIf;
import org.sidestep.planner.read.LspFiles;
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
  private static final ImmutableList<String> FOR_FILES =
      ImmutableList.of(
          "--demands",
          "--uniform-demand",
          "--gravity",
          "--lsps",
          "--default-capacity",
          "--bound",
          "--report");

  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();
  @Mixin private final DemandOptions demands = new DemandOptions();
  @Mixin private final WhatIfOptions asked = new WhatIfOptions();
  @Mixin private final SchemeOptions scheme = new SchemeOptions();
  @Mixin private final ReportOption report;
  @Mixin private final ControllerOption controller = new ControllerOption();
  @Spec private @Nullable CommandSpec spec;

  @Parameters(paramLabel = "TOPOLOGY", arity = "0..1", description = InspectCommand.TOPOLOGY)
  private @Nullable Path file;

  @Option(
      names = "--live",
      description = "Instead, a controller's network, with its tables, LSPs and measured traffic.")
  private boolean live;

  @Option(
      names = "--lsps",
      paramLabel = "FILE",
      description = "LSPs to admit first, as for 'lsp apply'. Exit 1 if one is refused.")
  private @Nullable Path lspFile;

  @Mixin
  private final TunableOptions tunables =
      new TunableOptions(List.of(Tunable.of("defaultCapacity")));

  @Option(
      names = "--bound",
      description = "Also give the gap to the least peak that any routing could reach.")
  private boolean bound;

  WhatIfCommand(Terminal terminal) {
    this.terminal = terminal;
    report = new ReportOption(terminal);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (live == (file != null)) {
      throw new InvalidInputException("whatif takes either a TOPOLOGY file or --live");
    }
    Api.Reply reply = file == null ? askController() : Api.Reply.ok(predict(file));
    WhatIfAnswer result = reply.as(WhatIfAnswer.class);
    Text.warnings(result).forEach(terminal::warn);
    if (result.ok().isEmpty()) {
      throw undecided(result.unknownCapacity());
    }
    json.print(terminal, reply.body(), () -> Text.of(result));
    return Exit.of(result.isYes());
  }

  private Api.Reply askController() throws InterruptedException {
    String cause = "does not go with --live, which takes the network as it is";
    refuse(cause, SchemeOptions.NAMES);
    refuse(cause, FOR_FILES);
    return asked.ask(terminal, controller).reply();
  }

  private InvalidInputException undecided(List<String> links) {
    return links.isEmpty()
        ? new InvalidInputException(
            "--max-utilization cannot be answered until all traffic has been measured")
        : unknownCapacity("--max-utilization", links.get(0));
  }

  private WhatIfAnswer predict(Path topology) throws IOException {
    refuse("needs --live", List.of("--controller", "--configured"));
    scheme.check();
    report.check(topology, requireNonNull(spec));
    Fabric fabric = Fabric.conventional(withCapacities(terminal.readTopology(topology)));
    Network network = fabric.network();
    Question.Builder question = asked.question(terminal, network);
    Optional<Demands> traffic = demands.read(terminal, network);
    boolean assumed = traffic.isEmpty() && lspFile == null;
    if (assumed) {
      terminal.warn(
          "no --demands, --uniform-demand or --gravity is given, so every pair sends 1 Mb/s");
    }
    Demands offered =
        assumed ? Demands.uniform(network, Bandwidth.parse("1M")) : traffic.orElse(Demands.none());
    Optional<OfflineLsps> lsps =
        Optional.ofNullable(lspFile).map(path -> admit(path, fabric, offered));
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
    List<LspLoad> loads = lsps.map(OfflineLsps::loads).orElse(List.of());
    WhatIf answer;
    try (ProgressBar bar = terminal.progress("whatif")) {
      answer =
          WhatIf.ask(
              tables,
              offered,
              loads,
              question.build(),
              done -> bar.update((int) (100 * done), 100));
    }
    if (answer.withinLimit().isPresent()) {
      report.write(
          fabric,
          isGiven("--plan") ? "saved plan" : scheme.scheme(),
          tables,
          answer,
          () -> scheme.problem(terminal, network, Optional.of(offered)),
          (other, again) -> WhatIf.ask(other, offered, loads, again));
    }
    return lsps.isPresent() ? lsps.get().answer(answer) : WhatIfAnswer.of(answer);
  }

  private OfflineLsps admit(Path path, Fabric fabric, Demands expected) {
    String specs = LspFiles.read(path, terminal::warn).toString();
    try {
      return new OfflineLsps(fabric, specs, expected);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(path + ": " + e.getMessage(), e);
    }
  }

  private Replanning replanning(Fabric fabric, RoutingTables tables) {
    boolean shortest = !scheme.searches() && !isGiven("--plan");
    return Questions.replanning(
        fabric,
        shortest ? Optional.empty() : Optional.of(SavedPlan.of(fabric, tables, scheme.scheme())));
  }

  private void refuse(String cause, List<String> options) {
    for (String option : options) {
      if (isGiven(option)) {
        throw new InvalidInputException(option + " " + cause);
      }
    }
  }

  private boolean isGiven(String option) {
    return requireNonNull(spec).commandLine().getParseResult().hasMatchedOption(option);
  }

  private static OptionalDouble bound(Network network, Demands demands, Failure failure) {
    BitSet down = new BitSet();
    failure.links().forEach(down::set);
    return LpBound.peak(network, demands, down, TIME_PER_BOUND);
  }

  private Network withCapacities(Network network) {
    Optional<Bandwidth> assumed = tunables.applyTo(Tunable.DEFAULT).defaultCapacity();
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

  private InvalidInputException unknownCapacity(String option, String link) {
    return new InvalidInputException(
        String.format(
            "%s cannot be answered, since the capacity of link '%s' is unknown; give"
                + " %s--default-capacity",
            option, link, live ? "the controller " : ""));
  }
}
