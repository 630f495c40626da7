package org.sidestep.engine.balance;

import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;

/**
 * Searches trees and marked backups together for the tables with the least objective.
 *
 * <p>It anneals from SBR's tables and never returns worse ones. A small network gets several runs,
 * side by side; a large one gets one run that is spread over the cores. Work is counted in steps,
 * so the result depends on neither the number of cores nor their speed.
 */
public final class Balanced {
  /** Of arcs times states. Each takes eight bytes. */
  private static final long MAX_LOADS = 32_000_000;

  /** Up to this many destinations times arcs, a network is small. */
  private static final double SMALL = 2000;

  /** NSFNET's size, and the standard work for it. */
  private static final double UNIT_SIZE = 600;

  private static final double UNIT_WORK = 5e7;
  private static final int RUNS = 8;

  /** How cool a run starts that refines the result of another. */
  private static final double WARM = 0.4;

  private final Problem problem;
  private final SearchConstraints limits;
  private final List<List<Entries>> alternatives;
  private final SearchProgress watch;
  private final SplittableRandom random;
  private final double size;
  private final double budget;

  private Balanced(
      Problem problem,
      SearchSettings settings,
      boolean fewestMarks,
      List<List<Entries>> alternatives,
      SearchProgress watch) {
    Network network = problem.network();
    checkSize(problem);
    this.problem = problem;
    this.alternatives = alternatives;
    this.watch = watch;
    limits = new SearchConstraints(problem, Sbr.tables(network), settings.stretch(), fewestMarks);
    random = new SplittableRandom(settings.seed());
    size = 2.0 * network.nodeCount() * network.linkCount();
    budget =
        settings.effort()
            * UNIT_WORK
            * Math.min(size / UNIT_SIZE, StrictMath.cbrt(size / UNIT_SIZE));
  }

  /** Blocks until it is done, and uses the caller's fork-join pool or else the common one. */
  public static Solution solve(Problem problem, SearchSettings settings, Monitor monitor) {
    SearchProgress watch = new SearchProgress(settings.timeLimit(), monitor);
    List<List<Entries>> none = Collections.nCopies(problem.network().nodeCount(), List.of());
    Balanced search = new Balanced(problem, settings, false, none, watch);
    RoutingTables tables = search.improve(Sbr.tables(problem.network()), 1);
    return Solution.of(problem, tables, watch.isComplete());
  }

  /**
   * The same search for a scheme that shuns marks: it ranks tables by their marked entries first,
   * and returns none that rank behind the start.
   *
   * @param alternatives by destination, entries to try whole, which single moves may not reach
   * @param share what it counts for in the watch's progress
   */
  public static RoutingTables withFewestMarks(
      Problem problem,
      RoutingTables start,
      List<List<Entries>> alternatives,
      SearchSettings settings,
      SearchProgress watch,
      double share) {
    return new Balanced(problem, settings, true, alternatives, watch).improve(start, share);
  }

  /** Refuses a problem whose loads would take more than 256 MB. */
  public static void checkSize(Problem problem) {
    long arcs = 2L * problem.network().linkCount();
    if (arcs * problem.normalState() > MAX_LOADS) {
      throw new InvalidInputException(
          String.format(
              "%s links in %s failure states are too many to balance; their product may be %s",
              arcs / 2, problem.normalState(), MAX_LOADS / 2));
    }
  }

  private RoutingTables improve(RoutingTables start, double share) {
    RoutingTables tables = Protector.protect(start, problem.protection());
    if (limits.leastMileage == 0) {
      return tables;
    }
    if (problem.protection() == Protection.LINK || limits.fewestMarks) {
      tables = anneal(problem, tables, 1, 0, share);
    } else {
      // Moves are far cheaper under link protection, and what balances that is a good start.
      RoutingTables first = anneal(problem.forLinks(), start, 0.5, 0, share / 2);
      tables = anneal(problem, best(problem, List.of(tables, first)), 0.5, WARM, share / 2);
    }
    return watch.mustStop()
        ? tables
        : best(
            problem,
            List.of(new PathShortener(problem, tables, limits).run(budget / 8, watch), tables));
  }

  private RoutingTables anneal(
      Problem stage, RoutingTables start, double part, double from, double share) {
    int runs = size <= SMALL ? RUNS : 1;
    long[] seeds = random.longs(runs).toArray();
    List<RoutingTables> results = new ArrayList<>(List.of(start));
    results.addAll(
        IntStream.range(0, runs)
            .parallel()
            .mapToObj(
                run -> {
                  Annealer annealer =
                      new Annealer(
                          stage, start, limits, alternatives, new SplittableRandom(seeds[run]));
                  return (runs == 1 ? annealer.wide() : annealer)
                      .run(budget * part / runs, from, watch, share / runs);
                })
            .collect(toList()));
    return best(stage, results);
  }

  /** The first of the best, under the problem's protection. */
  private RoutingTables best(Problem stage, List<RoutingTables> rivals) {
    Comparator<Score> order =
        Comparator.<Score>comparingLong(score -> limits.fewestMarks ? score.marks() : 0)
            .thenComparingDouble(Score::objective)
            .thenComparingDouble(Score::worstUtilization);
    return rivals.stream()
        .map(tables -> Solution.of(stage, Protector.protect(tables, stage.protection()), true))
        .min(Comparator.comparing(Solution::score, order))
        .orElseThrow()
        .tables();
  }
}
