package org.sidestep.engine.ftlbr;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Network;

/**
 * E, the load that each arc is expected to carry. Equation 1 spreads the profile over the candidate
 * routes. Equation 5 then swaps each admitted request's share of that for what it really reserves,
 * and those reservations add up to the ledger's, so E does not depend on the order of admissions.
 * With no profile, every arc is expected to fill.
 */
final class ExpectedLoads {
  /** Candidates take long to find, so only the largest demands of a profile count. */
  static final int MAX_PAIRS = 500;

  private final Ledger ledger;
  private final Candidates candidates;
  private final Map<Long, Expectation> profile = new LinkedHashMap<>();
  private final double[] unclaimed;
  private boolean spread;

  ExpectedLoads(Network network, Demands demands, Ledger ledger, Candidates candidates) {
    this.ledger = ledger;
    this.candidates = candidates;
    unclaimed = new double[2 * network.linkCount()];
    for (Demand demand :
        ImmutableList.sortedCopyOf(
            Comparator.comparingDouble(Demand::rate).reversed(), demands.all())) {
      int source = network.nodeIndex(demand.source());
      int target = network.nodeIndex(demand.target());
      if (source != Network.NONE && target != Network.NONE && profile.size() < MAX_PAIRS) {
        profile.put(candidates.key(source, target), new Expectation(source, target, demand.rate()));
      }
    }
  }

  double of(int arc) {
    if (profile.isEmpty()) {
      return (double) ledger.capacity(arc);
    }
    if (!spread) {
      spread = true;
      profile.values().forEach(pair -> spread(pair, pair.rate));
    }
    return Math.max(0, unclaimed[arc] + (double) (ledger.capacity(arc) - ledger.residual(arc)));
  }

  /** Takes a request's rate out of what is still expected or, if it is negative, puts it back. */
  void claim(int source, int target, long rate) {
    Expectation pair = profile.get(candidates.key(source, target));
    if (pair != null) {
      pair.rate -= (double) rate;
      if (spread) {
        spread(pair, (double) -rate);
      }
    }
  }

  /** The ends of the profile's demands. */
  List<List<Integer>> ends() {
    return profile.values().stream()
        .map(pair -> List.of(pair.source, pair.target))
        .collect(toImmutableList());
  }

  private void spread(Expectation pair, double rate) {
    List<Candidates.Pair> routes = candidates.pairs(pair.source, pair.target);
    double share = rate / (2 * routes.size());
    for (Candidates.Pair route : routes) {
      for (int arc : route.primary) {
        unclaimed[arc] += share;
      }
      for (int arc : route.backup) {
        unclaimed[arc] += share;
      }
    }
  }

  private static final class Expectation {
    private final int source;
    private final int target;
    private double rate;

    Expectation(int source, int target, double rate) {
      this.source = source;
      this.target = target;
      this.rate = rate;
    }
  }
}
