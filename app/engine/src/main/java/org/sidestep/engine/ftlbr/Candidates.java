package org.sidestep.engine.ftlbr;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.primitives.Ints;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.alg.shortestpath.YenKShortestPath;
import org.jgrapht.graph.DirectedWeightedMultigraph;
import org.jgrapht.graph.MaskSubgraph;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Network;

/**
 * The paper's offline phase: between two nodes, the k1 shortest primaries, and for each the k2
 * shortest backups that share no element with it. They are found when first asked for. Length is in
 * hops, and a millisecond of propagation counts as one more.
 */
final class Candidates {
  private final Network network;
  private final Risks risks;
  private final AdmissionSettings settings;
  private final Graph<Integer, Integer> graph = new DirectedWeightedMultigraph<>(null, null);
  private final Map<Long, List<int[]>> primaries = new HashMap<>();
  private final Map<Long, List<Pair>> pairs = new HashMap<>();

  Candidates(Network network, Risks risks, AdmissionSettings settings) {
    this.network = network;
    this.risks = risks;
    this.settings = settings;
    IntStream.range(0, network.nodeCount()).forEach(graph::addVertex);
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      graph.addEdge(network.tail(arc), network.head(arc), arc);
      double seconds =
          network.links().get(Network.linkOf(arc)).delay().map(Durations::seconds).orElse(0.0);
      graph.setEdgeWeight(arc, 1 + 1000 * seconds);
    }
  }

  List<int[]> primaries(int source, int target) {
    return primaries.computeIfAbsent(
        key(source, target), key -> shortest(graph, source, target, settings.primaries()));
  }

  List<Pair> pairs(int source, int target) {
    return pairs.computeIfAbsent(
        key(source, target),
        key ->
            primaries(source, target).stream()
                .flatMap(
                    primary -> backups(primary).stream().map(backup -> new Pair(primary, backup)))
                .collect(toImmutableList()));
  }

  List<int[]> backups(int[] primary) {
    BitSet barred = risks.of(primary);
    Graph<Integer, Integer> rest =
        new MaskSubgraph<>(
            graph,
            node -> false,
            arc -> barred.get(Network.linkOf(arc)) || risks.sharedBeyondLink(arc, barred) > 0);
    return shortest(
        rest,
        network.tail(primary[0]),
        network.head(primary[primary.length - 1]),
        settings.backups());
  }

  long key(int source, int target) {
    return (long) source * network.nodeCount() + target;
  }

  private static List<int[]> shortest(
      Graph<Integer, Integer> graph, int source, int target, int count) {
    return new YenKShortestPath<>(graph)
        .getPaths(source, target, count).stream()
            .map(path -> Ints.toArray(path.getEdgeList()))
            .collect(toImmutableList());
  }

  /** A primary and a backup, as arcs. */
  static final class Pair {
    final int[] primary;
    final int[] backup;

    Pair(int[] primary, int[] backup) {
      this.primary = primary;
      this.backup = backup;
    }
  }
}
