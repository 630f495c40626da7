package org.sidestep.planner.solve;

import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.balance.Entries;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.balance.SearchProgress;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Solution;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.RoutingTables.Column;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.protect.TreeTraffic;
import org.sidestep.engine.sbr.Sbr;

/**
 * Non-weighted load-balanced protection (Lee, Tseng, Chang and Wu, INFOCOM 2010): balanced tables
 * in which no packet is marked. Where none exist, it marks as few entries as it can.
 *
 * <ol>
 *   <li>The paper's algorithm solves one destination at a time, on top of the earlier ones' loads.
 *   <li>Annealing changes several destinations in turn, even where one change alone is a loss.
 *   <li>Each destination is solved again on top of all the others, once for each unit of effort,
 *       unless it has so few trees that annealing was given them all.
 *   <li>A tiny network is then solved whole.
 * </ol>
 *
 * <p>It starts from SBR's tables, so it has valid ones whenever it is stopped. Tables rank by their
 * marked entries and then by the objective. It does not bound the stretch.
 */
public final class Nlb {
  /** The most flow variables in a sub-problem that is worth the solver's time. */
  private static final long MAX_FLOWS = 10_000;

  /** The same for the whole problem. */
  private static final long MAX_FLOWS_WHOLE = 1_000;

  /** In CP-SAT's units, for all destinations together. */
  private static final double SURVEY_WORK = 4;

  private static final double DECOMPOSITION_WORK = 2;
  private static final double PASS_WORK = 1;
  private static final double WHOLE_WORK = 2;
  private static final double ANNEALING_EFFORT = 0.4;

  private final Problem problem;
  private final Network network;
  private final SearchSettings settings;
  private final SearchProgress watch;
  private final Protector protector;
  private final Units units;
  private final List<Components> left;
  private final List<Integer> order;
  private Solution best;

  private Nlb(Problem problem, SearchSettings settings, SearchProgress watch) {
    Natives.require("the scheme nlb");
    this.problem = problem;
    this.settings = settings;
    this.watch = watch;
    network = problem.network();
    protector = new Protector(network, problem.protection());
    units = new Units(problem);
    left =
        problem.failures().stream()
            .map(failure -> Components.without(network, failure::hasLink))
            .collect(toList());
    order =
        IntStream.range(0, network.nodeCount())
            .boxed()
            .sorted(Comparator.comparingDouble(to -> -Arrays.stream(problem.rates(to)).sum()))
            .collect(toList());
    best = Solution.of(problem, Protector.protect(Sbr.tables(network), problem.protection()), true);
  }

  public static Solution solve(Problem problem, SearchSettings settings, Monitor monitor) {
    Balanced.checkSize(problem);
    SearchProgress watch = new SearchProgress(settings.timeLimit(), monitor);
    Nlb nlb = new Nlb(problem, settings, watch);
    if (fitsSolver(problem)) {
      nlb.run();
    } else {
      nlb.anneal(Collections.nCopies(problem.network().nodeCount(), List.of()), 1);
    }
    return Solution.of(problem, nlb.best.tables(), watch.isComplete());
  }

  /** If not, the tables come from annealing alone. */
  public static boolean fitsSolver(Problem problem) {
    return flows(problem) <= MAX_FLOWS;
  }

  private static long flows(Problem problem) {
    return 2L * problem.network().linkCount() * (problem.normalState() + 1);
  }

  private void run() {
    List<OpenNodeSearch> surveys = survey();
    decompose(surveys);
    anneal(surveys.stream().map(survey -> survey.trees).collect(toList()), 0.25);
    double passes = Math.ceil(settings.effort());
    boolean improved = true;
    for (int pass = 0; pass < passes && improved; pass++) {
      improved = false;
      for (int to : order) {
        improved |=
            !surveys.get(to).exhaustive && resolve(List.of(to), surveys, PASS_WORK / order.size());
        watch.advance(0.25 / passes / order.size());
      }
    }
    if (flows(problem) * order.size() <= MAX_FLOWS_WHOLE) {
      resolve(order, surveys, WHOLE_WORK);
    }
    watch.advance(1);
  }

  private List<OpenNodeSearch> survey() {
    Solver solver = solver(SURVEY_WORK / order.size());
    return IntStream.range(0, order.size())
        .parallel()
        .mapToObj(
            to -> {
              OpenNodeSearch survey = new OpenNodeSearch(problem, left, to, entries(to), solver);
              watch.advance(0.25 / order.size());
              return survey;
            })
        .collect(toList());
  }

  /** Figure 2 of the paper. */
  private void decompose(List<OpenNodeSearch> surveys) {
    List<Column> columns = columns();
    double[][] background = background(List.of());
    for (int to : order) {
      OpenNodeSearch survey = surveys.get(to);
      if (!survey.trees.isEmpty()) {
        Entries found = survey.trees.get(0);
        if (!watch.mustStop()) {
          LoadModel model = new LoadModel(problem, left, units, background);
          model.add(to, survey.open, found);
          found = model.solve(solver(DECOMPOSITION_WORK / order.size())).getOrDefault(to, found);
        }
        columns.set(to, protector.protect(to, found.column()));
      }
      addLoads(to, columns.get(to), background);
      watch.advance(0.25 / order.size());
    }
    offer(new RoutingTables(network, columns, problem.protection()));
  }

  private void anneal(List<List<Entries>> trees, double share) {
    SearchSettings annealing =
        settings.toBuilder()
            .effort(settings.effort() * ANNEALING_EFFORT)
            .stretch(Double.POSITIVE_INFINITY)
            .build();
    offer(Balanced.withFewestMarks(problem, best.tables(), trees, annealing, watch, share));
  }

  /** Solves some destinations on top of all the others, and returns whether that helped. */
  private boolean resolve(List<Integer> destinations, List<OpenNodeSearch> surveys, double work) {
    if (watch.mustStop() || destinations.stream().anyMatch(to -> surveys.get(to).trees.isEmpty())) {
      return false;
    }
    List<Integer> others = new ArrayList<>(order);
    others.removeAll(destinations);
    LoadModel model = new LoadModel(problem, left, units, background(others));
    destinations.forEach(to -> model.add(to, surveys.get(to).open, entries(to)));
    List<Column> columns = columns();
    Map<Integer, Entries> found = model.solve(solver(work));
    found.forEach((to, entries) -> columns.set(to, protector.protect(to, entries.column())));
    return offer(new RoutingTables(network, columns, problem.protection()));
  }

  private boolean offer(RoutingTables tables) {
    Solution rival = Solution.of(problem, tables, true);
    boolean better =
        Comparator.<Score>comparingLong(Score::marks)
                .thenComparingDouble(Score::objective)
                .compare(rival.score(), best.score())
            < 0;
    best = better ? rival : best;
    return better;
  }

  private double[][] background(List<Integer> destinations) {
    double[][] loads = new double[problem.normalState() + 1][2 * network.linkCount()];
    destinations.forEach(to -> addLoads(to, best.tables().column(to), loads));
    return loads;
  }

  private void addLoads(int to, Column column, double[][] loads) {
    TreeTraffic traffic = new TreeTraffic(network, to, column, problem.rates(to));
    Arrays.stream(loads).forEach(traffic::addTo);
    for (int state = 0; state < problem.normalState(); state++) {
      traffic.shift(problem.failures().get(state), loads[state]);
    }
  }

  private List<Column> columns() {
    return IntStream.range(0, order.size()).mapToObj(best.tables()::column).collect(toList());
  }

  private Entries entries(int destination) {
    return Entries.of(network, best.tables().column(destination));
  }

  private Solver solver(double work) {
    return new Solver(watch, settings.seed(), work * settings.effort());
  }
}
