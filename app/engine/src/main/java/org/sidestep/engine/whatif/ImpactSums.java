package org.sidestep.engine.whatif;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Ordering;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;

/** Adds up what one failure does. */
final class ImpactSums {
  /** A sum of rates may be off by this share, which must not count as load or as overload. */
  static final double ROUNDING = 1e-9;

  /** In bit/s, by arc. They start as those of the demands in the normal state. */
  final double[] loads;

  private final PrimaryLoads traffic;
  private final Network network;
  private final Failure failure;
  private final List<Impact.Loss> losses = new ArrayList<>();
  private final ImmutableList.Builder<String> lostLsps = ImmutableList.builder();
  private final ImmutableList.Builder<String> movedLsps = ImmutableList.builder();
  private @Nullable Components left;
  private int rerouted;
  private double reroutedRate;
  private double weightedStretch;
  private double maxStretch;

  ImpactSums(PrimaryLoads traffic, Failure failure) {
    this.traffic = traffic;
    this.failure = failure;
    network = traffic.network;
    loads = traffic.loads.clone();
  }

  /** Counts a demand that has left its path for one of this cost, infinite if it is lost. */
  void moved(int source, int destination, double cost) {
    double rate = traffic.rates[destination][source];
    if (cost == Double.POSITIVE_INFINITY) {
      if (left == null) {
        left = Components.without(network, failure::hasLink);
      }
      Demand demand = Demand.of(id(source), id(destination), rate);
      losses.add(Impact.Loss.of(demand, !left.connected(source, destination)));
    } else {
      double stretch = cost / traffic.towards(destination).tree().cost(source);
      rerouted++;
      reroutedRate += rate;
      weightedStretch += rate * stretch;
      maxStretch = Math.max(maxStretch, stretch);
    }
  }

  /**
   * Ends the moves of demands, and puts each LSP on whichever of its paths is whole.
   *
   * @param turningBack whether its packets still go to the dead link and back before they take the
   *     backup
   */
  void addLsps(List<LspLoad> lsps, boolean turningBack) {
    for (int arc = 0; arc < loads.length; arc++) {
      if (loads[arc] < ROUNDING * traffic.loads[arc]) {
        loads[arc] = 0;
      }
    }
    for (LspLoad lsp : lsps) {
      // A controller moves an LSP off a broken path even if a bypass avoids the break.
      if (isWhole(lsp.taken())
          && (turningBack || isWhole(lsp.primary()) || !isWhole(lsp.backup()))) {
        lsp.taken().forEach(arc -> loads[arc] += lsp.rate());
      } else if (isWhole(lsp.primary())) {
        lsp.primary().forEach(arc -> loads[arc] += lsp.rate());
      } else if (isWhole(lsp.backup())) {
        lsp.backup().forEach(arc -> loads[arc] += lsp.rate());
        lsp.primary().stream()
            .takeWhile(arc -> turningBack && !failure.blocks(arc))
            .forEach(
                arc -> {
                  loads[arc] += lsp.rate();
                  loads[Network.reverse(arc)] += lsp.rate();
                });
        movedLsps.add(lsp.name());
      } else {
        lostLsps.add(lsp.name());
      }
    }
  }

  /**
   * Sums up.
   *
   * @param capacities by arc, infinite where unknown
   * @param inFull whether to keep every load and loss, rather than the worst few
   */
  Impact impact(double[] capacities, double overload, boolean inFull) {
    List<Integer> overloaded = new ArrayList<>();
    int fullest = Network.NONE;
    double peak = 0;
    double peakLoad = 0;
    IntToDoubleFunction utilization = arc -> loads[arc] / capacities[arc];
    for (int arc = 0; arc < loads.length; arc++) {
      peakLoad = Math.max(peakLoad, loads[arc]);
      double share = utilization.applyAsDouble(arc);
      if (share > peak) {
        peak = share;
        fullest = arc;
      }
      if (share > overload * (1 + ROUNDING)) {
        overloaded.add(arc);
      }
    }
    int listed = inFull ? Integer.MAX_VALUE : Impact.LISTED;
    return Impact.builder()
        .failure(failure)
        .peak(Optional.of(fullest).filter(arc -> arc != Network.NONE).map(this::load))
        .peakLoad(peakLoad)
        .overloadedCount(overloaded.size())
        .overloaded(
            largest(overloaded, listed, Comparator.comparingDouble(utilization::applyAsDouble))
                .stream()
                .map(this::load)
                .collect(toImmutableList()))
        .lostCount(losses.size())
        .lostRate(losses.stream().mapToDouble(loss -> loss.demand().rate()).sum())
        .cutOffCount((int) losses.stream().filter(Impact.Loss::cutOff).count())
        .losses(largest(losses, listed, Comparator.comparingDouble(loss -> loss.demand().rate())))
        .lostLsps(lostLsps.build())
        .movedLsps(movedLsps.build())
        .rerouted(rerouted)
        .maxStretch(rerouted == 0 ? 1 : maxStretch)
        .meanStretch(rerouted == 0 ? 1 : weightedStretch / reroutedRate)
        .loads(inFull ? allLoads() : List.of())
        .build();
  }

  private List<Impact.Load> allLoads() {
    List<Impact.Load> all = new ArrayList<>();
    for (int arc = 0; arc < loads.length; arc++) {
      all.add(load(arc));
    }
    return all;
  }

  private Impact.Load load(int arc) {
    return Impact.Load.of(network, arc, loads[arc]);
  }

  private static <T> List<T> largest(List<T> all, int count, Comparator<T> order) {
    return Ordering.from(order).greatestOf(all, count);
  }

  private boolean isWhole(List<Integer> path) {
    return !path.isEmpty() && path.stream().noneMatch(failure::blocks);
  }

  private String id(int node) {
    return network.nodes().get(node).id();
  }
}
