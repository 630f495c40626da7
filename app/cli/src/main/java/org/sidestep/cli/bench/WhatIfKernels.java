package org.sidestep.cli.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.jgrapht.Graph;
import org.jgrapht.alg.interfaces.ShortestPathAlgorithm;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.alg.shortestpath.IntVertexDijkstraShortestPath;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.Replanning;
import org.sidestep.engine.whatif.WhatIf;
import org.sidestep.planner.experiment.JGraphs;
import org.sidestep.planner.generate.GrowthModel;
import org.sidestep.planner.generate.Variations;
import org.sidestep.planner.read.DemandFiles;
import org.sidestep.planner.read.Topologies;

/**
 * The sweeps that JMH times, on one thread. Sidestep's time includes its tables, the loads and the
 * summary of each failure. JGraphT gets each graph ready-made, and only grows the trees.
 */
@State(Scope.Benchmark)
public class WhatIfKernels {
  /** The source for a seeded network of the size of rf1239, with a full demand matrix. */
  static final String GENERATED = "generated";

  /** How many failures JGraphT recomputes, spread evenly over the links. */
  static final int SAMPLE = 12;

  private static final int NODES = 315;
  private static final int LINKS = 972;

  /** A REPETITA instance, as the path of its two files less their endings, or the other form. */
  @Param(GENERATED)
  public String source = "";

  private Network network = Network.builder().build();
  private Demands demands = Demands.none();
  private final List<Graph<Integer, DefaultWeightedEdge>> sample = new ArrayList<>();

  static Network network(String source) {
    if (!source.equals(GENERATED)) {
      return Topologies.read(Path.of(source + ".graph"), warning -> {});
    }
    Random random = new Random(1);
    Network sparse = GrowthModel.WAXMAN.grow(NODES, random);
    Network.Builder dense = Network.builder();
    sparse.nodes().forEach(dense::add);
    sparse.links().forEach(dense::add);
    for (int link = sparse.linkCount(); link < LINKS; link++) {
      int from = random.nextInt(NODES);
      int to = (from + 1 + random.nextInt(NODES - 1)) % NODES;
      dense.add(
          Link.builder("chord" + link, sparse.nodes().get(from).id(), sparse.nodes().get(to).id())
              .build());
    }
    return Variations.withRandomCosts(dense.build(), 10, 100, random);
  }

  @Setup
  public void prepare() {
    network = network(source);
    demands =
        source.equals(GENERATED)
            ? Demands.uniform(network, Bandwidth.parse("1M"))
            : DemandFiles.read(Path.of(source + ".demands"), network, warning -> {});
    for (int i = 0; i < SAMPLE; i++) {
      Failure failure = Failure.link(network, i * network.linkCount() / SAMPLE);
      sample.add(JGraphs.of(failure.whatIsLeft(network)));
    }
  }

  @Benchmark
  public WhatIf failover() {
    return sweep(Question.builder());
  }

  @Benchmark
  public WhatIf replanned() {
    return sweep(Question.builder().replanning(Replanning.shortestPaths()));
  }

  @Benchmark
  public void dijkstra(Blackhole sink) {
    recompute(DijkstraShortestPath::new, sink);
  }

  @Benchmark
  public void intVertexDijkstra(Blackhole sink) {
    recompute(IntVertexDijkstraShortestPath::new, sink);
  }

  private WhatIf sweep(Question.Builder question) {
    return WhatIf.ask(Sbr.tables(network), demands, List.of(), question.build());
  }

  private void recompute(
      Function<
              Graph<Integer, DefaultWeightedEdge>,
              ShortestPathAlgorithm<Integer, DefaultWeightedEdge>>
          search,
      Blackhole sink) {
    for (Graph<Integer, DefaultWeightedEdge> graph : sample) {
      ShortestPathAlgorithm<Integer, DefaultWeightedEdge> paths = search.apply(graph);
      graph.vertexSet().forEach(node -> sink.consume(paths.getPaths(node)));
    }
  }
}
