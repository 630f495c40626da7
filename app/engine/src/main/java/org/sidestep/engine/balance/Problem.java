package org.sidestep.engine.balance;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;

/**
 * What is to be balanced. The objective is the weighted sum, over the normal state and each failure
 * that the tables protect against, of the utilisation of the busiest arc. Immutable.
 *
 * <p>States are numbered as {@link #failures} are, and the normal state comes last.
 */
public final class Problem {
  private static final Bandwidth ASSUMED_DEMAND = Bandwidth.ofBitsPerSecond(1e6);
  private static final double ASSUMED_CAPACITY = 1e9;

  /** By destination and source. */
  final double[][] rates;

  /** By arc: the utilisation that 1 bit/s adds. */
  final double[] perBit;

  /** By state. */
  final double[] weights;

  private final Network network;
  private final Protection protection;
  private final ImmutableList<Failure> failures;
  private final double[] capacities;
  private final ImmutableList<String> assumptions;

  /** Fills in demands and capacities that are unknown, as {@link #assumptions} then says. */
  public Problem(
      Network network, Optional<Demands> demands, Protection protection, Weights weights) {
    this.network = network;
    this.protection = protection;
    failures = protection.failures(network);
    this.weights = byState(weights, failures);
    ImmutableList.Builder<String> assumed = ImmutableList.builder();
    if (demands.isEmpty()) {
      assumed.add(
          "no demands are given, so each node is taken to send "
              + ASSUMED_DEMAND
              + " to each other");
    }
    rates =
        demands.orElseGet(() -> Demands.uniform(network, ASSUMED_DEMAND)).byDestination(network);
    roundForExactSums(rates);
    capacities = capacities(network, assumed);
    perBit = Arrays.stream(capacities).map(capacity -> 1 / capacity).toArray();
    assumptions = assumed.build();
  }

  /** The same under link protection. Any other failure's weight is spread over its links. */
  private Problem(Problem other) {
    network = other.network;
    protection = Protection.LINK;
    failures = protection.failures(network);
    rates = other.rates;
    capacities = other.capacities;
    perBit = other.perBit;
    assumptions = other.assumptions;
    weights = new double[failures.size() + 1];
    weights[failures.size()] = other.weights[other.normalState()];
    for (int state = 0; state < other.failures.size(); state++) {
      Failure failure = other.failures.get(state);
      for (int i = 0; i < failure.linkCount(); i++) {
        weights[failure.linkAt(i)] += other.weights[state] / failure.linkCount();
      }
    }
  }

  Problem forLinks() {
    return new Problem(this);
  }

  public Network network() {
    return network;
  }

  public Protection protection() {
    return protection;
  }

  public ImmutableList<Failure> failures() {
    return failures;
  }

  public int normalState() {
    return failures.size();
  }

  public double weight(int state) {
    return weights[state];
  }

  /** In bit/s, known or assumed. */
  public double capacity(int arc) {
    return capacities[arc];
  }

  /** What each node sends to a destination, in bit/s. */
  public double[] rates(int destination) {
    return rates[destination].clone();
  }

  /** What was not known and had to be assumed, one sentence each, for the operator to be told. */
  public ImmutableList<String> assumptions() {
    return assumptions;
  }

  double objective(double[] peaks) {
    double objective = 0;
    for (int state = 0; state < peaks.length; state++) {
      objective += weights[state] * peaks[state];
    }
    return objective;
  }

  private static double[] byState(Weights weights, ImmutableList<Failure> failures) {
    Set<String> names = failures.stream().map(Failure::name).collect(toImmutableSet());
    Set<String> unknown = Sets.difference(weights.named().keySet(), names);
    if (!unknown.isEmpty()) {
      throw new InvalidInputException(
          String.format(
              "'%s' has a weight, but is no failure that the protection covers",
              unknown.iterator().next()));
    }
    double[] byState = new double[failures.size() + 1];
    byState[failures.size()] = weights.normal();
    for (int state = 0; state < failures.size(); state++) {
      byState[state] = weights.named().getOrDefault(failures.get(state).name(), weights.failure());
    }
    if (Arrays.stream(byState).sum() == 0) {
      throw new InvalidInputException("all states have the weight 0, so there is no objective");
    }
    return byState;
  }

  /** Drops the last few bits, so that loads come out the same in any order of moves. */
  private static void roundForExactSums(double[][] rates) {
    double total = Arrays.stream(rates).flatMapToDouble(Arrays::stream).sum();
    if (total > 1e100) {
      throw new InvalidInputException("the demands add up to more than 1e100 bit/s");
    }
    double unit = 64 * Math.ulp(total);
    for (double[] row : rates) {
      Arrays.setAll(row, source -> Math.rint(row[source] / unit) * unit);
    }
  }

  private static double[] capacities(Network network, ImmutableList.Builder<String> assumed) {
    double[] all =
        IntStream.range(0, 2 * network.linkCount()).mapToDouble(network::capacity).toArray();
    double[] known = Arrays.stream(all).filter(Double::isFinite).sorted().toArray();
    double typical = known.length == 0 ? ASSUMED_CAPACITY : known[(known.length - 1) / 2];
    long unknown =
        IntStream.range(0, network.linkCount())
            .filter(link -> Double.isInfinite(all[2 * link] + all[2 * link + 1]))
            .count();
    if (unknown > 0) {
      Bandwidth rate = Bandwidth.ofBitsPerSecond(typical);
      assumed.add(
          known.length == 0
              ? "no capacity is known, so each link is taken to carry " + rate
              : String.format(
                  "the capacity of %s of the %s links is unknown, so each is taken to carry the median, %s",
                  unknown, network.linkCount(), rate));
    }
    return Arrays.stream(all).map(one -> Double.isFinite(one) ? one : typical).toArray();
  }
}
