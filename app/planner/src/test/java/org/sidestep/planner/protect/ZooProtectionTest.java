package org.sidestep.planner.protect;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.SetMultimap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Verification;
import org.sidestep.engine.verify.Verifier;
import org.sidestep.planner.read.Topologies;

/** Verifies the rules for the Topology Zoo, which lies beside the project in ../shared/data. */
class ZooProtectionTest {
  private static final Path ZOO =
      Path.of(System.getProperty("sidestep.root"), "../shared/data/zoo/gml");

  /** Only Kdl is larger. It takes as long as all the others, so it is verified only once. */
  private static final int SMALL = 200;

  @TestFactory
  Stream<DynamicTest> nodes() throws IOException {
    return onGraphs(Integer.MAX_VALUE, network -> verify(network, Protection.NODE));
  }

  @TestFactory
  Stream<DynamicTest> links() throws IOException {
    return onGraphs(SMALL, network -> verify(network, Protection.LINK));
  }

  @TestFactory
  Stream<DynamicTest> randomGroups() throws IOException {
    return onGraphs(SMALL, network -> verify(grouped(network), Protection.SRLG));
  }

  private static Stream<DynamicTest> onGraphs(int maxNodes, Consumer<Network> check)
      throws IOException {
    return graphs().stream()
        .map(file -> Map.entry(file.getFileName().toString(), read(file)))
        .filter(graph -> graph.getValue().nodeCount() <= maxNodes)
        .map(graph -> dynamicTest(graph.getKey(), () -> check.accept(graph.getValue())));
  }

  private static List<Path> graphs() throws IOException {
    assumeTrue(
        Files.isDirectory(ZOO) || "true".equals(System.getenv("CI")), "../shared/data is absent");
    try (Stream<Path> files = Files.list(ZOO)) {
      List<Path> graphs = files.sorted().collect(toImmutableList());
      assertThat(graphs).isNotEmpty();
      return graphs;
    }
  }

  private static Network read(Path file) {
    return Topologies.read(file, warning -> {});
  }

  /** One group for every four links, each of two to four links from anywhere. */
  private static Network grouped(Network network) {
    Random random = new Random(1);
    SetMultimap<Integer, String> groups = HashMultimap.create();
    for (int group = 0; group <= network.linkCount() / 4; group++) {
      for (int size = 2 + random.nextInt(3); size > 0; size--) {
        groups.put(random.nextInt(network.linkCount()), "g" + group);
      }
    }
    Network.Builder grouped = Network.builder();
    network.nodes().forEach(grouped::add);
    for (int l = 0; l < network.linkCount(); l++) {
      grouped.add(
          network.links().get(l).toBuilder()
              .srlgs(ImmutableSortedSet.copyOf(groups.get(l)))
              .build());
    }
    return grouped.build();
  }

  private static void verify(Network network, Protection protection) {
    Fabric fabric = Fabric.conventional(network);
    RoutingTables tables = Protector.protect(Sbr.tables(fabric.network()), protection);
    SimulatedNetwork rules =
        new SimulatedNetwork(fabric, Pipeline.compile(fabric, tables).rules(), Set.of());

    Verification result = Verifier.verify(rules, protection, 1);

    long pairs = (long) network.nodeCount() * (network.nodeCount() - 1);
    assertThat(result.violationCount()).isZero();
    assertThat(result.cases())
        .isEqualTo(pairs * (1 + protection.failures(network).size()) + network.nodeCount());
    assertThat(Protector.warning(tables)).isEmpty();
  }
}
