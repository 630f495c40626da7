package org.sidestep.engine.detour;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.telemetry.Load;

/**
 * The load of each arc as a fraction of its capacity: as measured, plus what the decisions of this
 * round will add, so that two links do not count on the same room.
 */
final class Forecast {
  /** A move must leave the backup path this much less loaded than the link was. */
  private static final double GAIN = 0.05;

  private final Fabric fabric;
  private final Measurements measurements;
  private final DetourSettings settings;
  private final Map<Integer, Double> added = new HashMap<>();
  private final Map<Integer, Double> detoured = new HashMap<>();

  Forecast(Fabric fabric, Measurements measurements, DetourSettings settings) {
    this.fabric = fabric;
    this.measurements = measurements;
    this.settings = settings;
  }

  /** In bit/s; infinite if unknown, so that such a link is never overloaded. */
  double capacity(int arc) {
    return fabric.network().capacity(arc);
  }

  boolean isMeasured(int arc) {
    return load(arc).isPresent();
  }

  /** Whether detoured packets wait behind all others here. */
  boolean hasDetourQueue(int arc) {
    return load(arc).flatMap(Load::offeredByDetours).isPresent();
  }

  /** All that is offered. An arc that is not measured counts as having no room. */
  double total(int arc) {
    return load(arc)
        .map(load -> (load.offered() + added.getOrDefault(arc, 0.0)) / capacity(arc))
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** What is offered apart from other links' detours, which must not push it off its own path. */
  double own(int arc) {
    return load(arc)
        .map(
            load ->
                Math.max(
                        0,
                        load.offered()
                            - load.offeredByDetours().orElse(detoured.getOrDefault(arc, 0.0)))
                    / capacity(arc))
        .orElse(0.0);
  }

  /**
   * Notes traffic that is already detoured over these arcs, for those with no queue to count it.
   */
  void noteDetoured(Set<Integer> arcs, double rate) {
    arcs.forEach(arc -> detoured.merge(arc, rate, Double::sum));
  }

  /** Moves traffic onto these arcs or, with a negative rate, off them. */
  void add(Set<Integer> arcs, double rate) {
    arcs.forEach(arc -> added.merge(arc, rate, Double::sum));
  }

  /**
   * Whether traffic fares better on these arcs than on a link with this load. An arc without a
   * detour queue must also stay clear of overload, as its own traffic would share the loss.
   */
  boolean isBetter(Set<Integer> arcs, double rate, double linkLoad) {
    for (int arc : arcs) {
      double after = total(arc) + rate / capacity(arc);
      if (after >= linkLoad - GAIN
          || (!hasDetourQueue(arc) && after >= (settings.target() + settings.overload()) / 2)) {
        return false;
      }
    }
    return true;
  }

  private Optional<Load> load(int arc) {
    return measurements.load(fabric.start(arc));
  }
}
