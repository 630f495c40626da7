package org.sidestep.cli.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Both SBR tables for all destinations, against JGraphT's search of the same kind: breadth-first
 * with unit costs, and the faster of its two Dijkstra classes with random ones.
 */
final class TablesBenchmark implements Benchmark {
  private static final String KDL = "../shared/data/zoo/graphml/Kdl.graphml";
  private static final int KDL_NODES = 754;
  private static final int KDL_LINKS = 899;
  private static final int HEAP_MEGABYTES = 256;
  private static final double TARGET = 0.75;

  private final Optional<Path> topology;

  TablesBenchmark(Optional<Path> topology) {
    this.topology = topology;
  }

  @Override
  public String name() {
    return "tables";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) {
    Optional<Path> file =
        topology.or(() -> Optional.of(Child.root().resolve(KDL)).filter(Files::exists));
    if (file.isPresent() && !Files.isRegularFile(file.get())) {
      throw new InvalidInputException(
          file.get() + " is read several times, so it must be a regular file");
    }
    String source =
        file.map(path -> path.toUri().toString()).orElse(Kernels.generated(KDL_NODES, KDL_LINKS));
    String subject =
        file.map(path -> path.getFileName().toString()).orElse("a generated graph")
            + " ("
            + Kernels.load(source)
            + ")";
    progress.accept(subject);
    Jmh jmh = new Jmh(HEAP_MEGABYTES, 4, 7);
    String unit = Kernels.withUnitCosts(source);
    double byHops = jmh.milliseconds("sbr", unit);
    double breadthFirst = jmh.milliseconds("breadthFirst", unit);
    String weighted = Kernels.weighted(source);
    double byCost = jmh.milliseconds("sbr", weighted);
    double general = jmh.milliseconds("dijkstra", weighted);
    double tuned = jmh.milliseconds("intVertexDijkstra", weighted);
    return new BenchmarkReport()
        .add("SBR on " + subject + ", with unit costs", byHops, "ms")
        .add("JGraphT BFSShortestPath", breadthFirst, "ms")
        .addAtMost(
            "SBR over JGraphT, in " + HEAP_MEGABYTES + " MB", byHops / breadthFirst, "x", TARGET)
        .add("SBR with random costs", byCost, "ms")
        .add("JGraphT DijkstraShortestPath", general, "ms")
        .add("JGraphT IntVertexDijkstraShortestPath", tuned, "ms")
        .addAtMost(
            "SBR over the faster of the two", byCost / Math.min(general, tuned), "x", TARGET);
  }
}
