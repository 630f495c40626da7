package org.sidestep.engine.whatif;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingDouble;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;

/**
 * The answer to a {@link Question}. Loads are those that are offered: a full link holds nothing
 * back from the next, and congestion detours are left out. Within that, they are exactly the loads
 * that the rules give.
 */
public final class WhatIf {
  private final Question question;
  private final Network network;
  private final Protection protection;
  private final int lspCount;
  private final long demandCount;
  private final double totalRate;
  private final Impact normal;
  private final ImmutableList<Impact> failures;
  private final ImmutableMap<Failure, OptionalDouble> bounds;
  private final double[] capacities;
  private final double[] worstLoads;
  private final Failure[] worstCauses;

  private WhatIf(
      RoutingTables tables,
      Demands demands,
      List<LspLoad> lsps,
      Question question,
      DoubleConsumer progress) {
    this.question = question;
    network = tables.network();
    protection = tables.protection();
    lspCount = lsps.size();
    capacities =
        IntStream.range(0, 2 * network.linkCount()).mapToDouble(network::capacity).toArray();
    worstLoads = new double[capacities.length];
    worstCauses = new Failure[capacities.length];
    Arrays.fill(worstCauses, Failure.none());

    PrimaryLoads traffic = new PrimaryLoads(tables, demands, question.growth());
    DoubleSummaryStatistics rates =
        Arrays.stream(traffic.rates)
            .flatMapToDouble(Arrays::stream)
            .filter(rate -> rate > 0)
            .summaryStatistics();
    demandCount = rates.getCount();
    totalRate = rates.getSum();
    normal = sumUp(traffic.tally(Failure.none()), lsps, true);
    BiConsumer<Failure, ImpactSums> response =
        question.replanning().map(plan -> plan.start(traffic)).orElse(traffic::failOver);
    List<Failure> cases = swept().map(set -> set.failures(network)).orElse(question.failures());
    List<Impact> impacts = new ArrayList<>();
    for (Failure failure : cases) {
      ImpactSums tally = traffic.tally(failure);
      response.accept(failure, tally);
      impacts.add(sumUp(tally, lsps, swept().isEmpty()));
      progress.accept((double) impacts.size() / cases.size());
    }
    failures = ImmutableList.copyOf(impacts);
    bounds = question.bound().map(bound -> bounds(bound, demands)).orElse(ImmutableMap.of());
  }

  /** Leaves out demands of nodes that the network lacks. Runs on the caller's thread. */
  public static WhatIf ask(
      RoutingTables tables, Demands demands, List<LspLoad> lsps, Question question) {
    return ask(tables, demands, lsps, question, done -> {});
  }

  /** The same, telling after each failure what share of them is done. */
  public static WhatIf ask(
      RoutingTables tables,
      Demands demands,
      List<LspLoad> lsps,
      Question question,
      DoubleConsumer progress) {
    return new WhatIf(tables, demands, lsps, question, progress);
  }

  private Impact sumUp(ImpactSums tally, List<LspLoad> lsps, boolean inFull) {
    tally.addLsps(lsps, question.replanning().isEmpty());
    Impact impact = tally.impact(capacities, question.overload(), inFull);
    for (int arc = 0; arc < worstLoads.length; arc++) {
      if (tally.loads[arc] > worstLoads[arc] * (1 + ImpactSums.ROUNDING)) {
        worstLoads[arc] = tally.loads[arc];
        worstCauses[arc] = impact.failure();
      }
    }
    return impact;
  }

  private ImmutableMap<Failure, OptionalDouble> bounds(Question.Bound bound, Demands demands) {
    Demands grown = demands.scaled(question.growth());
    return Stream.concat(
            Stream.of(normal), byPeak().stream().limit(swept().isEmpty() ? failures.size() : 1))
        .map(Impact::failure)
        .distinct()
        .collect(ImmutableMap.toImmutableMap(f -> f, failure -> bound.peak(grown, failure)));
  }

  public Question question() {
    return question;
  }

  public Network network() {
    return network;
  }

  /** What the tables protect against. */
  public Protection protection() {
    return protection;
  }

  /** The set that was swept; empty if failures were named. */
  public Optional<Protection> swept() {
    return Optional.of(question.sweep().orElse(protection))
        .filter(set -> question.failures().isEmpty());
  }

  public long demandCount() {
    return demandCount;
  }

  /** The sum of the demands after growth, in bit/s. */
  public double totalRate() {
    return totalRate;
  }

  public int lspCount() {
    return lspCount;
  }

  public Impact normal() {
    return normal;
  }

  /** In the order of the set, or of their naming. */
  public ImmutableList<Impact> failures() {
    return failures;
  }

  /** The failures by their peak utilisation and then by their peak load, highest first. */
  public ImmutableList<Impact> byPeak() {
    return ImmutableList.sortedCopyOf(
        comparingDouble((Impact impact) -> impact.peakUtilization().orElse(0.0))
            .thenComparingDouble(Impact::peakLoad)
            .reversed(),
        failures);
  }

  /** The failures that lose more than the normal state does, by LSPs and then by rate. */
  public ImmutableList<Impact> byLoss() {
    return failures.stream()
        .filter(
            impact ->
                impact.lostCount() > normal.lostCount()
                    || impact.lostLsps().size() > normal.lostLsps().size())
        .sorted(
            comparingDouble((Impact impact) -> impact.lostLsps().size())
                .thenComparingDouble(Impact::lostRate)
                .reversed())
        .collect(toImmutableList());
  }

  /** An arc's highest load in any of the states, the normal one included. */
  public Impact.Load worstLoad(int arc) {
    return Impact.Load.of(network, arc, worstLoads[arc]);
  }

  /** The first state in which the arc has its {@link #worstLoad}. */
  public Failure worstCause(int arc) {
    return worstCauses[arc];
  }

  /** The bound on each state for which one was sought. */
  public ImmutableMap<Failure, OptionalDouble> bounds() {
    return bounds;
  }

  /** The highest in any state, among the links of known capacity. */
  public Optional<Double> peakUtilization() {
    boolean loaded = normal.peakLoad() > 0 || failures.stream().anyMatch(f -> f.peakLoad() > 0);
    return Stream.concat(Stream.of(normal), failures.stream())
        .flatMap(impact -> impact.peakUtilization().stream())
        .max(Double::compare)
        .filter(peak -> peak > 0 || !loaded);
  }

  /** The positions of the links that carry load in some state, but have no known capacity. */
  public IntStream unknownCapacity() {
    return IntStream.range(0, capacities.length)
        .filter(arc -> worstLoads[arc] > 0 && Double.isInfinite(capacities[arc]))
        .map(Network::linkOf)
        .distinct();
  }

  /** Whether the limit holds in every state. Empty if links of unknown capacity leave that open. */
  public Optional<Boolean> withinLimit() {
    if (question.maxUtilization().isEmpty()) {
      return Optional.of(true);
    }
    double limit = question.maxUtilization().get() * (1 + ImpactSums.ROUNDING);
    return Optional.of(peakUtilization().orElse(0.0) <= limit)
        .filter(within -> !within || unknownCapacity().findAny().isEmpty());
  }
}
