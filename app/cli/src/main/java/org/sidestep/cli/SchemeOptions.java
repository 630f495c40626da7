package org.sidestep.cli;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Doubles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Tunable;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Solution;
import org.sidestep.engine.balance.Weights;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.read.PlanFiles;
import org.sidestep.planner.solve.Nlb;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where the tables come from: a scheme and its settings, or a saved plan. */
final class SchemeOptions {
  static final ImmutableList<String> NAMES =
      ImmutableList.of(
          "--scheme",
          "--protect",
          "--plan",
          "--weight",
          "--stretch",
          "--effort",
          "--time-limit",
          "--seed");

  private static final String SBR = "sbr";
  private static final String NLB = "nlb";
  private static final String BALANCED = "balanced";
  private static final Duration NLB_TIME_LIMIT = Duration.ofSeconds(60);
  private static final Tunable SCHEME = Tunable.of("scheme");
  private static final Tunable PROTECT = Tunable.of("protect");

  @Mixin private final TunableOptions tunables = new TunableOptions(List.of(SCHEME, PROTECT));

  @Option(
      names = "--plan",
      paramLabel = "FILE",
      description = "Instead of a scheme, the tables that 'plan --save' wrote.")
  private @Nullable Path planFile;

  @Option(
      names = "--weight",
      paramLabel = "STATE=W",
      description =
          "What a state's peak counts for: normal (default: 10), failures (default: 1 each), or one"
              + " link, node:ID or srlg:NAME. May be repeated.")
  private @Nullable List<String> weights;

  @Option(
      names = "--stretch",
      paramLabel = "FACTOR",
      description =
          "For balanced: no primary path costs more than this times the cheapest (default: 3).")
  private @Nullable Double stretch;

  @Option(
      names = "--effort",
      paramLabel = "FACTOR",
      description = "How much to search, as a multiple of the usual work (default: 1).")
  private @Nullable Double effort;

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description = "Stop the search then, with its best tables (default: none, and 60s for nlb).")
  private @Nullable String timeLimit;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed and effort give the same tables (default: 1).")
  private @Nullable Long seed;

  private @Nullable String scheme;
  private Optional<SavedPlan> plan = Optional.empty();
  private boolean complete = true;

  /** Refuses what is unknown or does not go together, and reads any saved plan. Call it first. */
  void check() {
    scheme = tunables.text(SCHEME);
    if (scheme != null && !List.of(SBR, NLB, BALANCED).contains(scheme)) {
      throw new InvalidInputException(
          "--scheme " + scheme + " is unknown; use sbr, balanced or nlb");
    }
    refuse("--scheme", scheme, planFile != null, "does not go with --plan, which holds the tables");
    refuse("--stretch", stretch, !BALANCED.equals(scheme), "needs --scheme balanced");
    String noSearch = "needs --scheme balanced or nlb";
    refuse("--effort", effort, !searches(), noSearch);
    refuse("--time-limit", timeLimit, !searches(), noSearch);
    refuse("--seed", seed, !searches(), noSearch);
    plan = Optional.ofNullable(planFile).map(file -> PlanFiles.read(file, warning -> {}));
    protection();
    settings();
    weights();
  }

  String scheme() {
    return plan.map(SavedPlan::scheme).orElse(scheme == null ? SBR : scheme);
  }

  Protection protection() {
    return Values.parse("--protect", tunables.text(PROTECT), Protection::parse)
        .or(() -> plan.map(SavedPlan::protection))
        .orElse(Protection.LINK);
  }

  /** Whether the tables depend on the demands. */
  boolean searches() {
    return scheme != null && !scheme.equals(SBR);
  }

  /** False if the time limit cut the last search short. */
  boolean complete() {
    return complete;
  }

  /** Warns of what it has to assume. */
  Problem problem(Terminal terminal, Network network, Optional<Demands> demands) {
    Problem problem = new Problem(network, demands, protection(), weights());
    problem.assumptions().forEach(assumption -> terminal.warn("for balancing, " + assumption));
    return problem;
  }

  /** Under the chosen protection. */
  RoutingTables tables(Terminal terminal, Fabric fabric, Optional<Demands> demands) {
    Network network = fabric.network();
    refuse(
        "--weight",
        weights,
        !searches() && demands.isEmpty(),
        "needs demands, or --scheme balanced or nlb");
    return searches()
        ? tables(terminal, problem(terminal, network, demands))
        : warned(terminal, given(network));
  }

  RoutingTables tables(Terminal terminal, Problem problem) {
    return warned(terminal, searches() ? search(terminal, problem) : given(problem.network()));
  }

  private static RoutingTables warned(Terminal terminal, RoutingTables tables) {
    Protector.warning(tables).ifPresent(terminal::warn);
    return tables;
  }

  private RoutingTables given(Network network) {
    if (plan.isEmpty()) {
      return Protector.protect(Sbr.tables(network), protection());
    }
    try {
      return plan.get().tablesFor(network, protection());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(planFile + ": " + e.getMessage(), e);
    }
  }

  private RoutingTables search(Terminal terminal, Problem problem) {
    boolean nlb = NLB.equals(scheme);
    Solution solution;
    try (ProgressBar bar = terminal.progress(scheme())) {
      Monitor monitor = fraction -> bar.update((int) Math.round(100 * fraction), 100);
      solution =
          nlb
              ? Nlb.solve(problem, settings(), monitor)
              : Balanced.solve(problem, settings(), monitor);
    }
    complete = solution.complete();
    if (nlb && !Nlb.fitsSolver(problem)) {
      terminal.warn(
          "the network is too large for nlb's solver, so it has only annealed the tables");
    }
    if (nlb && solution.score().marks() > 0) {
      terminal.warn(
          "nlb found no tables without marks; marked backups protect "
              + solution.score().marks()
              + " of the routes");
    }
    if (!complete) {
      terminal.warn(
          "the time limit cut the search short; these are its best tables, and another run may differ");
    }
    return solution.tables();
  }

  private SearchSettings settings() {
    SearchSettings.Builder settings = SearchSettings.builder();
    Optional.ofNullable(seed).ifPresent(settings::seed);
    Optional.ofNullable(effort).ifPresent(settings::effort);
    Optional.ofNullable(stretch).ifPresent(settings::stretch);
    Values.parse("--time-limit", timeLimit, Durations::parse)
        .or(() -> Optional.of(NLB_TIME_LIMIT).filter(limit -> NLB.equals(scheme)))
        .ifPresent(settings::timeLimit);
    return settings.build();
  }

  private Weights weights() {
    Map<String, Double> named = new LinkedHashMap<>();
    for (String weight : weights == null ? List.<String>of() : weights) {
      int equals = weight.lastIndexOf('=');
      Double value = Doubles.tryParse(weight.substring(equals + 1));
      if (equals < 1 || value == null) {
        throw new InvalidInputException("--weight " + weight + " is not STATE=W, as in normal=10");
      }
      named.put(weight.substring(0, equals), value);
    }
    double normal = named.getOrDefault("normal", Weights.standard().normal());
    double failure = named.getOrDefault("failures", Weights.standard().failure());
    named.keySet().removeAll(List.of("normal", "failures"));
    return Weights.of(normal, failure, named);
  }

  private static void refuse(String option, @Nullable Object value, boolean wrong, String cause) {
    if (value != null && wrong) {
      throw new InvalidInputException(option + " " + cause);
    }
  }
}
