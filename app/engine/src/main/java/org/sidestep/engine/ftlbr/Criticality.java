package org.sidestep.engine.ftlbr;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.alg.connectivity.KosarajuStrongConnectivityInspector;
import org.jgrapht.alg.flow.EdmondsKarpMFImpl;
import org.jgrapht.graph.DirectedMultigraph;
import org.jgrapht.graph.DirectedWeightedMultigraph;
import org.jgrapht.graph.MaskSubgraph;
import org.sidestep.engine.model.Network;

/**
 * MIRA's weights: for each arc, the number of other ingress-egress pairs that have it in a minimum
 * cut of the residual capacities. That takes a maximum flow per pair, so they are counted again
 * only once a residual has moved by a fiftieth of its capacity.
 */
final class Criticality {
  private static final int STEPS = 50;

  private final Network network;
  private final Ledger ledger;
  private final Map<List<Integer>, BitSet> pairs = new LinkedHashMap<>();
  private final long[] countedAt;
  private final int[] cuts;
  private BitSet own = new BitSet();

  Criticality(Network network, Ledger ledger, List<List<Integer>> expectedPairs) {
    this.network = network;
    this.ledger = ledger;
    expectedPairs.forEach(pair -> pairs.put(pair, new BitSet()));
    cuts = new int[2 * network.linkCount()];
    countedAt = new long[cuts.length];
  }

  /** Brings the weights up to date for a request between these nodes, which count from now on. */
  void prepare(int source, int target) {
    boolean isNew =
        pairs.size() < ExpectedLoads.MAX_PAIRS
            && pairs.putIfAbsent(List.of(source, target), new BitSet()) == null;
    if (IntStream.range(0, cuts.length)
        .anyMatch(
            arc ->
                Math.abs(ledger.residual(arc) - countedAt[arc]) > ledger.capacity(arc) / STEPS)) {
      Arrays.setAll(countedAt, ledger::residual);
      Arrays.fill(cuts, 0);
      count(pairs.keySet());
    } else if (isNew) {
      count(List.of(List.of(source, target)));
    }
    own = pairs.getOrDefault(List.of(source, target), new BitSet());
  }

  int of(int arc) {
    return cuts[arc] - (own.get(arc) ? 1 : 0);
  }

  /** An arc is in some minimum cut if a maximum flow fills it and leaves no path round it. */
  private void count(Collection<List<Integer>> ends) {
    Graph<Integer, Integer> room = new DirectedWeightedMultigraph<>(null, null);
    Graph<Integer, Integer> arcs = new DirectedMultigraph<>(null, null, false);
    IntStream.range(0, network.nodeCount()).forEach(room::addVertex);
    room.vertexSet().forEach(arcs::addVertex);
    for (int arc = 0; arc < cuts.length; arc++) {
      room.addEdge(network.tail(arc), network.head(arc), arc);
      room.setEdgeWeight(arc, (double) countedAt[arc]);
      arcs.addEdge(network.tail(arc), network.head(arc), arc);
    }
    EdmondsKarpMFImpl<Integer, Integer> search = new EdmondsKarpMFImpl<>(room);
    for (List<Integer> pair : ends) {
      Map<Integer, Double> flow = search.getMaximumFlow(pair.get(0), pair.get(1)).getFlowMap();
      IntPredicate full =
          arc ->
              (double) countedAt[arc]
                      - flow.getOrDefault(arc, 0.0)
                      + flow.getOrDefault(Network.reverse(arc), 0.0)
                  < 0.5;
      int[] part = new int[network.nodeCount()];
      List<Set<Integer>> parts =
          new KosarajuStrongConnectivityInspector<>(
                  new MaskSubgraph<>(arcs, node -> false, full::test))
              .stronglyConnectedSets();
      for (int i = 0; i < parts.size(); i++) {
        for (int node : parts.get(i)) {
          part[node] = i;
        }
      }
      BitSet critical = requireNonNull(pairs.get(pair));
      for (int arc = 0; arc < cuts.length; arc++) {
        critical.set(
            arc,
            countedAt[arc] > 0
                && full.test(arc)
                && part[network.tail(arc)] != part[network.head(arc)]);
      }
      critical.stream().forEach(arc -> cuts[arc]++);
    }
  }
}
