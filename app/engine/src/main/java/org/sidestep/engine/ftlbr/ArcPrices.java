package org.sidestep.engine.ftlbr;

import java.util.stream.IntStream;
import org.sidestep.engine.model.Network;

/** What each policy charges for an arc, and how it ranks whole placements. */
final class ArcPrices {
  /** A full arc counts as having this part of its capacity left, which keeps E/R finite. */
  private static final double SLIVER = 1e-6;

  /** Against real charges, what a hop costs that is otherwise free. */
  private static final double NUDGE = 1e-3;

  private static final double TIE = 1e-9;

  private final Network network;
  private final Policy policy;
  private final Ledger ledger;
  private final ExpectedLoads expected;
  private final Criticality criticality;

  ArcPrices(Network network, Policy policy, Ledger ledger, ExpectedLoads expected) {
    this.network = network;
    this.policy = policy;
    this.ledger = ledger;
    this.expected = expected;
    criticality = new Criticality(network, ledger, expected.ends());
  }

  void prepare(Request request) {
    if (policy == Policy.FTMIRA && request.rate() > 0) {
      criticality.prepare(request.source(), request.target());
    }
  }

  /**
   * The weight of an arc whose residual a request lowers by {@code fall}; infinite if that is too
   * much.
   */
  double weight(int arc, long fall, Request request) {
    if (request.rate() == 0) {
      return network.cost(arc);
    }
    if (fall > ledger.residual(arc)) {
      return Double.POSITIVE_INFINITY;
    }
    switch (policy) {
      case FTLBR:
        double share = (double) request.rate() / (double) ledger.capacity(arc);
        return increase(arc, fall) + NUDGE * share * share;
      case FTMIRA:
        return criticality.of(arc) + NUDGE;
      default:
        return 1;
    }
  }

  /** Equation 4. */
  private double increase(int arc, long fall) {
    long residual = ledger.residual(arc);
    return fall == 0 ? 0 : term(arc, residual - fall) - term(arc, residual);
  }

  /** One arc's term of equation 2. */
  private double term(int arc, long residual) {
    double capacity = (double) ledger.capacity(arc);
    double excess =
        expected.of(arc) * (1 / Math.max((double) residual, SLIVER * capacity) - 1 / capacity);
    return excess * excess;
  }

  /** B(G), by equation 2. */
  double imbalance() {
    double sum = 0;
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      sum += term(arc, ledger.residual(arc));
    }
    return sum;
  }

  double imbalanceWith(Placement placement) {
    double[] sum = {imbalance()};
    ledger.forEachCharge(placement, (arc, fall) -> sum[0] += increase(arc, fall));
    return sum[0];
  }

  /**
   * Figures that rank a placement: the least first figure wins, then the least second, and so on.
   */
  double[] score(Placement placement, Request request) {
    Route primary = placement.primary();
    Route backup = placement.backup().orElse(primary);
    if (request.rate() == 0) {
      return new double[] {cost(primary), cost(backup)};
    }
    if (policy == Policy.FTWSP) {
      return new double[] {primary.hops(), -width(primary), backup.hops(), -width(backup)};
    }
    double[] score = {0, primary.hops()};
    ledger.forEachCharge(placement, (arc, fall) -> score[0] += weight(arc, fall, request));
    return score;
  }

  static boolean isBetter(double[] score, double[] other) {
    for (int i = 0; i < score.length; i++) {
      if (Math.abs(score[i] - other[i]) > TIE * Math.abs(score[i])) {
        return score[i] < other[i];
      }
    }
    return false;
  }

  private double cost(Route route) {
    return IntStream.of(route.arcs()).mapToDouble(network::cost).sum();
  }

  private double width(Route route) {
    return (double) IntStream.of(route.arcs()).mapToLong(ledger::residual).min().orElseThrow();
  }
}
