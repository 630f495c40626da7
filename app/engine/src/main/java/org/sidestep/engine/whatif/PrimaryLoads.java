package org.sidestep.engine.whatif;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.TreeTraffic;

/** The demands on their primary paths: what every failure is a change from. */
final class PrimaryLoads {
  final RoutingTables tables;
  final Network network;

  /** In bit/s, as {@code [destination][source]}. */
  final double[][] rates;

  /** The nodes that some demand goes to. */
  final int[] destinations;

  /** In bit/s, by arc. */
  final double[] loads;

  private final TreeTraffic[] trees;

  /** Source and destination of the demands that have no path even in the normal state. */
  private final List<int[]> stranded = new ArrayList<>();

  PrimaryLoads(RoutingTables tables, Demands demands, double growth) {
    this.tables = tables;
    network = tables.network();
    rates = demands.byDestination(network);
    destinations =
        IntStream.range(0, rates.length)
            .filter(to -> Arrays.stream(rates[to]).anyMatch(rate -> rate > 0))
            .toArray();
    loads = new double[2 * network.linkCount()];
    trees = new TreeTraffic[rates.length];
    for (int to : destinations) {
      for (int from = 0; from < rates.length; from++) {
        rates[to][from] *= growth;
        if (rates[to][from] > 0 && tables.primary(from, to) == Network.NONE) {
          stranded.add(new int[] {from, to});
        }
      }
      trees[to] = new TreeTraffic(network, to, tables.column(to), rates[to]);
      trees[to].addTo(loads);
    }
  }

  TreeTraffic towards(int destination) {
    return trees[destination];
  }

  /** A tally that stands as in the normal state. */
  ImpactSums tally(Failure failure) {
    ImpactSums tally = new ImpactSums(this, failure);
    stranded.forEach(pair -> tally.moved(pair[0], pair[1], Double.POSITIVE_INFINITY));
    return tally;
  }

  /** Moves the traffic as the switches do by themselves. */
  void failOver(Failure failure, ImpactSums tally) {
    for (int to : destinations) {
      trees[to].shift(failure, tally.loads, (from, cost) -> tally.moved(from, to, cost));
    }
  }
}
