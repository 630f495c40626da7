package org.sidestep.engine.depr;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Network;

/**
 * One look at the links. Each move is added to their loads, so that two do not count on the same
 * room.
 */
final class Round {
  /** Measured rates are not exact, so a move must narrow the gap by this part of what it shifts. */
  private static final double MARGIN = 0.25;

  /** Paths within one such step of utilisation count as equally loaded, and the shorter wins. */
  private static final double STEP = 0.05;

  private final Network network;
  private final double[] loads;
  private final DeprSettings settings;

  Round(Network network, double[] loads, DeprSettings settings) {
    this.network = network;
    this.loads = loads.clone();
    this.settings = settings;
  }

  /** NaN where the load is not known, which is neither above nor below anything. */
  double utilization(int arc) {
    return loads[arc] / network.capacity(arc);
  }

  boolean isCongested(int arc) {
    return utilization(arc) > settings.threshold();
  }

  /**
   * The utilisation of a path, which is that of its fullest arc, if a unidirectional LSP were to
   * take it.
   */
  double utilizationWith(List<Integer> arcs, ReroutableLsp reroutable) {
    List<Integer> taken = Partial.taken(reroutable.path(), reroutable.partials());
    double most = 0;
    for (int arc : arcs) {
      most =
          Math.max(
              most,
              utilization(arc)
                  + (taken.contains(arc) ? 0 : reroutable.rate() / network.capacity(arc)));
    }
    return most;
  }

  /**
   * Moves a unidirectional LSP off a congested arc, if the rules allow that. Returns whether it
   * moved.
   */
  boolean relieve(int arc, ReroutableLsp reroutable) {
    List<Integer> path = reroutable.path();
    Optional<Partial> riding =
        reroutable.partials().stream().filter(partial -> partial.arcs().contains(arc)).findAny();
    int from = riding.map(Partial::from).orElse(path.indexOf(arc));
    String cause =
        "link "
            + network.links().get(Network.linkOf(arc)).id()
            + " from "
            + network.nodes().get(network.tail(arc)).id()
            + " is at "
            + Math.round(100 * utilization(arc))
            + "%";
    // A congested partial path is replaced, never nested, so no packet has more than two labels.
    Optional<List<Integer>> own =
        riding
            .map(partial -> path.subList(from, partial.to()))
            .filter(stretch -> helps(arc, stretch, reroutable));
    if (own.isPresent() && utilizationWith(own.get(), reroutable) <= settings.threshold()) {
      return move(reroutable, without(reroutable, from, from + 1), cause);
    }
    int farthest = settings.method() == DeprSettings.Method.NEXT_SWITCH ? 2 : 1;
    for (int to = Math.min(path.size(), from + farthest); to > from; to--) {
      // Upstream dominance: the partial paths that start within this one are cleared.
      List<Partial> others = without(reroutable, from, to);
      for (List<Integer> candidate : eligible(arc, reroutable, from, to, others)) {
        List<Partial> wanted =
            ImmutableList.<Partial>builder()
                .addAll(others)
                .add(Partial.of(from, to, candidate))
                .build();
        if (helps(arc, candidate, reroutable)
            && !Partial.taken(path, wanted).contains(arc)
            && move(reroutable, wanted, cause)) {
          return true;
        }
      }
    }
    return own.isPresent() && move(reroutable, without(reroutable, from, from + 1), cause);
  }

  /** The eligibility rule: paths less utilised than the link, the least utilised first. */
  private List<List<Integer>> eligible(
      int congested, ReroutableLsp reroutable, int from, int to, List<Partial> others) {
    Set<Integer> linksInUse =
        others.stream()
            .flatMap(partial -> partial.arcs().stream())
            .map(Network::linkOf)
            .collect(toImmutableSet());
    List<List<Integer>> candidates =
        Region.waysRound(
            network,
            reroutable.path(),
            from,
            to,
            arc ->
                utilization(arc) < utilization(congested)
                    && !linksInUse.contains(Network.linkOf(arc)));
    Map<List<Integer>, Long> steps =
        Maps.toMap(
            candidates, candidate -> Math.round(utilizationWith(candidate, reroutable) / STEP));
    return ImmutableList.sortedCopyOf(
        Comparator.<List<Integer>, Long>comparing(candidate -> requireNonNull(steps.get(candidate)))
            .thenComparing(List::size),
        candidates);
  }

  /** The oscillation rule: the move must narrow the gap between the link and the path. */
  private boolean helps(int arc, List<Integer> candidate, ReroutableLsp reroutable) {
    double before = candidate.stream().mapToDouble(this::utilization).max().orElseThrow();
    double shifted = reroutable.rate() / network.capacity(arc);
    double after = Math.abs(utilization(arc) - shifted - utilizationWith(candidate, reroutable));
    return after < utilization(arc) - before - MARGIN * shifted;
  }

  boolean move(ReroutableLsp reroutable, List<Partial> wanted, String reason) {
    List<Integer> before = Partial.taken(reroutable.path(), reroutable.partials());
    if (!reroutable.take(wanted, reason)) {
      return false;
    }
    before.forEach(arc -> loads[arc] = Math.max(0, loads[arc] - reroutable.rate()));
    Partial.taken(reroutable.path(), wanted).forEach(arc -> loads[arc] += reroutable.rate());
    return true;
  }

  /** A unidirectional LSP's partial paths, but for those that start from one hop up to another. */
  static List<Partial> without(ReroutableLsp reroutable, int from, int to) {
    return reroutable.partials().stream()
        .filter(partial -> partial.from() < from || partial.from() >= to)
        .collect(toImmutableList());
  }
}
