package org.sidestep.planner.study;

import com.google.common.collect.Lists;
import com.google.common.math.Stats;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.ftlbr.DelayBound;
import org.sidestep.engine.ftlbr.Ledger;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/**
 * One run of the FTLBR paper: requests between some pairs of nodes are admitted until none fits.
 */
final class Saturation {
  private static final int PAIRS = 20;
  private static final long RATE = 100_000;
  private static final DelayBound BOUND = DelayBound.of(0.06, 5000, 12_000);

  private final Network network;
  private final List<Demand> profile = new ArrayList<>();
  private final long seed;

  /**
   * Draws capacities of 45 to 200 Mb/s, and pairs that have disjoint paths and expect 45 to 100
   * Mb/s.
   */
  Saturation(Network shape, Random random) {
    network =
        Scenarios.withLinks(
            shape,
            link ->
                Link.builder(link.id(), link.source(), link.target())
                    .both(
                        Direction.of(
                            1,
                            Optional.of(
                                Bandwidth.ofBitsPerSecond((45 + random.nextInt(156)) * 1e6))))
                    .build());
    Admission empty = new Admission(network, AdmissionSettings.builder().build());
    List<List<Node>> pairs =
        new ArrayList<>(Lists.cartesianProduct(network.nodes(), network.nodes()));
    Collections.shuffle(pairs, random);
    pairs.stream()
        .filter(pair -> !pair.get(0).equals(pair.get(1)))
        .map(
            pair ->
                Demand.of(pair.get(0).id(), pair.get(1).id(), 45e6 + 55e6 * random.nextDouble()))
        .filter(demand -> empty.decide(request(demand, false)).isPresent())
        .limit(PAIRS)
        .forEach(profile::add);
    seed = random.nextLong();
  }

  /**
   * Fills the network, and returns B(G) after each admission with the spread of the final loads.
   */
  Result run(AdmissionSettings.Builder settings, boolean bounded) {
    Admission admission = new Admission(network, settings.profile(Demands.of(profile)).build());
    Random random = new Random(seed);
    List<Demand> open = new ArrayList<>(profile);
    List<Double> imbalances = new ArrayList<>();
    while (!open.isEmpty()) {
      int index = random.nextInt(open.size());
      Request request = request(open.get(index), bounded);
      if (admission
          .decide(request)
          .filter(placement -> admission.reserve(request, placement))
          .isPresent()) {
        imbalances.add(admission.imbalance());
      } else {
        open.remove(index);
      }
    }
    Ledger ledger = admission.ledger();
    return new Result(
        imbalances,
        Stats.of(
                IntStream.range(0, 2 * network.linkCount())
                    .mapToDouble(
                        arc -> 100 - Scenarios.percent(ledger.residual(arc), ledger.capacity(arc))))
            .populationStandardDeviation());
  }

  private Request request(Demand demand, boolean bounded) {
    return Request.of(
        network.nodeIndex(demand.source()),
        network.nodeIndex(demand.target()),
        RATE,
        Optional.of(BOUND).filter(bound -> bounded),
        ProtectionLevel.NODE);
  }

  /** What one policy made of a run. */
  static final class Result {
    final List<Double> imbalances;
    final double loadDeviation;

    private Result(List<Double> imbalances, double loadDeviation) {
      this.imbalances = imbalances;
      this.loadDeviation = loadDeviation;
    }

    int admitted() {
      return imbalances.size();
    }
  }
}
