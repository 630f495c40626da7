package org.sidestep.cli.bench;

import com.google.common.base.Splitter;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.jgrapht.Graph;
import org.jgrapht.alg.interfaces.ShortestPathAlgorithm;
import org.jgrapht.alg.shortestpath.BFSShortestPath;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.alg.shortestpath.IntVertexDijkstraShortestPath;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.experiment.JGraphs;
import org.sidestep.planner.generate.GrowthModel;
import org.sidestep.planner.generate.Variations;
import org.sidestep.planner.read.Topologies;

/**
 * The code that JMH times, on one thread. Both sides get their graph ready-made. Sidestep keeps all
 * its tables, whereas JGraphT may drop each tree at once and is never asked for a path.
 */
@State(Scope.Benchmark)
public class Kernels {
  /** A topology file, as a URI, or the {@link #generated} form. */
  @Param("754/899")
  public String source = "";

  private static final String WEIGHTED = "weighted:";
  private static final String UNIT = "unit:";

  private Network network = Network.builder().build();
  private Graph<Integer, DefaultWeightedEdge> graph = JGraphs.of(network);

  /** The source for a seeded Waxman graph with unit costs and at most two links per node. */
  static String generated(int nodes, int links) {
    return nodes + "/" + links;
  }

  /** The source for the same graph with seeded costs from 10 to 100. */
  static String weighted(String source) {
    return WEIGHTED + source;
  }

  /** The source for the same graph with all costs 1. */
  static String withUnitCosts(String source) {
    return UNIT + source;
  }

  static Network load(String source) {
    if (source.startsWith(UNIT)) {
      return Variations.withRandomCosts(load(source.substring(UNIT.length())), 1, 1, new Random(1));
    }
    if (source.startsWith(WEIGHTED)) {
      return Variations.withRandomCosts(
          load(source.substring(WEIGHTED.length())), 10, 100, new Random(1));
    }
    if (source.startsWith("file:")) {
      return Topologies.read(Path.of(URI.create(source)), warning -> {});
    }
    List<String> size = Splitter.on('/').splitToList(source);
    Random random = new Random(1);
    Network dense = GrowthModel.WAXMAN.grow(Integer.parseInt(size.get(0)), random);
    return Variations.thinned(dense, Integer.parseInt(size.get(1)), random);
  }

  @Setup
  public void prepare() {
    network = load(source);
    graph = JGraphs.of(network);
  }

  @Benchmark
  public RoutingTables sbr() {
    return Sbr.tables(network);
  }

  @Benchmark
  public void breadthFirst(Blackhole sink) {
    allPairs(new BFSShortestPath<>(graph), sink);
  }

  @Benchmark
  public void dijkstra(Blackhole sink) {
    allPairs(new DijkstraShortestPath<>(graph), sink);
  }

  @Benchmark
  public void intVertexDijkstra(Blackhole sink) {
    allPairs(new IntVertexDijkstraShortestPath<>(graph), sink);
  }

  private void allPairs(
      ShortestPathAlgorithm<Integer, DefaultWeightedEdge> algorithm, Blackhole sink) {
    for (Integer node : graph.vertexSet()) {
      sink.consume(algorithm.getPaths(node));
    }
  }
}
