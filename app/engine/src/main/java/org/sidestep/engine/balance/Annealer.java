package org.sidestep.engine.balance;

import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/**
 * One run of simulated annealing, which cools and sharpens its {@link SmoothedObjective} as its
 * work is spent.
 *
 * <p>Few moves are worth making, so a wide run has many lanes sift moves at once against loads that
 * stand still. It then tries the promising ones again, in the order of the lanes. Which thread
 * serves which lane thus changes nothing.
 */
final class Annealer {
  private static final double FIRST_SHARPNESS = 5;
  private static final double LAST_SHARPNESS = 80;

  /** In objectives per route. */
  private static final double FIRST_TEMPERATURE = 1;

  private static final double LAST_TEMPERATURE = 0.02;

  /** The share of the objective that twice as long paths are worth. */
  private static final double MILEAGE = 0.2;

  /** The share that a lane passes on of the moves that neither gain nor cost. */
  private static final double IDLE_MOVES = 0.05;

  private static final int LANES = 32;
  private static final int MOVES_PER_VISIT = 16;
  private static final int VISITS_PER_LANE = 2;

  private final Network network;
  private final SearchState routing;
  private final SearchConstraints limits;
  private final SmoothedObjective prices;
  private final Trial trial;
  private final List<Trial> lanes = new ArrayList<>();
  private final List<List<Entries>> alternatives;
  private final SplittableRandom random;
  private double temperature;
  private double mileagePrice;

  private RoutingTables best;
  private double bestObjective = Double.POSITIVE_INFINITY;
  private long bestMarks = Long.MAX_VALUE;

  /** The alternatives are by destination, and there may be none for any. */
  Annealer(
      Problem problem,
      RoutingTables start,
      SearchConstraints limits,
      List<List<Entries>> alternatives,
      SplittableRandom random) {
    this.limits = limits;
    this.alternatives = alternatives;
    this.random = random;
    network = problem.network();
    routing = new SearchState(problem, start);
    prices = new SmoothedObjective(problem, routing.loads);
    trial = new Trial(routing, limits);
    best = start;
  }

  /** Spreads the run over all cores. */
  Annealer wide() {
    while (lanes.size() < LANES) {
      lanes.add(new Trial(routing, limits));
    }
    return this;
  }

  /**
   * Returns the best tables that it came across, which may lack repairs.
   *
   * @param from how far the run has cooled at its start, from 0 to 1
   * @param share what the run counts for in the watch's progress
   */
  RoutingTables run(double budget, double from, SearchProgress watch, double share) {
    // Each refresh reads all the loads, and is followed by as much work on moves.
    double stint = 2.0 * network.linkCount() * prices.peaks.length;
    double routes = (double) network.nodeCount() * network.nodeCount();
    long work = 0;
    for (double done = 0; done < 1 && !watch.mustStop(); done = watch.cooling(work / budget)) {
      double cooled = from + (1 - from) * done;
      double objective = refresh(between(FIRST_SHARPNESS, LAST_SHARPNESS, cooled));
      temperature = between(FIRST_TEMPERATURE, LAST_TEMPERATURE, cooled) * objective / routes;
      mileagePrice = MILEAGE * objective / limits.leastMileage;
      long start = work;
      do {
        work += lanes.isEmpty() ? visit() : round(watch);
      } while (work < Math.min(budget, start + stint) && (lanes.isEmpty() || !watch.mustStop()));
      watch.advance(share * (work - start) / budget);
    }
    refresh(LAST_SHARPNESS);
    return best;
  }

  private static double between(double first, double last, double share) {
    return first * StrictMath.pow(last / first, share);
  }

  private double refresh(double sharpness) {
    double objective = prices.refresh(sharpness);
    long marks = limits.fewestMarks ? routing.marks : 0;
    if (marks < bestMarks || (marks == bestMarks && objective < bestObjective)) {
      best = routing.tables();
      bestObjective = objective;
      bestMarks = marks;
    }
    return objective;
  }

  /** Tries some moves for one destination, and returns the work done. */
  private long visit() {
    int destination = random.nextInt(network.nodeCount());
    jump(destination);
    for (int i = 0; i < MOVES_PER_VISIT; i++) {
      make(Move.random(network, destination, random));
    }
    return trial.change.takeWork();
  }

  /** Lets all lanes sift moves, makes those that still pay, and returns the work done. */
  private long round(SearchProgress watch) {
    long[] seeds = random.longs(LANES).toArray();
    List<List<Move>> promising =
        IntStream.range(0, LANES)
            .parallel()
            .mapToObj(lane -> sift(lanes.get(lane), new SplittableRandom(seeds[lane]), watch))
            .collect(toList());
    promising.forEach(moves -> moves.forEach(this::make));
    jump(random.nextInt(network.nodeCount()));
    return trial.change.takeWork() + lanes.stream().mapToLong(one -> one.change.takeWork()).sum();
  }

  private List<Move> sift(Trial lane, SplittableRandom chance, SearchProgress watch) {
    List<Move> promising = new ArrayList<>();
    lane.forget();
    for (int visit = 0; visit < VISITS_PER_LANE && !watch.mustStop(); visit++) {
      int destination = chance.nextInt(network.nodeCount());
      for (int i = 0; i < MOVES_PER_VISIT; i++) {
        Move move = Move.random(network, destination, chance);
        if (lane.attempt(move) && promises(lane, move.luck)) {
          promising.add(move);
        }
      }
    }
    return promising;
  }

  private void make(Move move) {
    if (trial.attempt(move) && pays(trial, move.luck)) {
      keep();
    }
  }

  private void jump(int destination) {
    List<Entries> others = alternatives.get(destination);
    if (!others.isEmpty()) {
      trial.attempt(destination, others.get(random.nextInt(others.size())));
      if (pays(trial, random.nextDouble())) {
        keep();
      }
    }
  }

  private void keep() {
    prices.follow(trial.gains);
    trial.keep();
  }

  private boolean pays(Trial tried, double luck) {
    return luck < SmoothedObjective.exp(-strain(tried));
  }

  /** Most moves that pay change next to nothing, and would crowd the one thread that makes them. */
  private boolean promises(Trial tried, double luck) {
    double strain = strain(tried);
    return luck < SmoothedObjective.exp(-strain) * (IDLE_MOVES + Math.min(1, Math.abs(strain)));
  }

  /** What a move costs, in temperatures. */
  private double strain(Trial tried) {
    if (limits.fewestMarks && tried.marks > 0) {
      return Double.POSITIVE_INFINITY;
    }
    double cost = prices.cost(tried.change, tried.gains);
    SparseSums everywhere = tried.change.everywhere;
    for (int i = 0; i < everywhere.size(); i++) {
      cost += mileagePrice * everywhere.sum(everywhere.key(i)) * network.cost(everywhere.key(i));
    }
    return limits.fewestMarks && tried.marks < 0 ? Double.NEGATIVE_INFINITY : cost / temperature;
  }
}
