package org.sidestep.planner.read;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Verification;
import org.sidestep.engine.verify.Verifier;

/** The Topology Zoo, TopoHub and Rocketfuel, which lie beside the project in ../shared/data. */
class PublicDataTest {
  private static final Path DATA = Path.of(System.getProperty("sidestep.root"), "../shared/data");

  @BeforeEach
  void needsTheData() {
    assumeTrue(
        Files.isDirectory(DATA) || "true".equals(System.getenv("CI")), "../shared/data is absent");
  }

  private static Network read(String file) {
    return Topologies.read(DATA.resolve(file), warning -> {});
  }

  private static List<List<String>> facts(String folders) throws IOException {
    List<List<String>> rows =
        Files.readAllLines(DATA.resolve("facts.tsv")).stream()
            .filter(line -> line.matches("(" + folders + ")/.*"))
            .map(Splitter.on('\t')::splitToList)
            .collect(toImmutableList());
    assertThat(rows).isNotEmpty();
    return rows;
  }

  @Test
  void everyFileMatchesItsFacts() throws IOException {
    for (List<String> row : facts("zoo|topohub|rocketfuel")) {
      Network network = read(row.get(0));
      assertThat(
              Stream.of(
                      row.get(0),
                      network.nodeCount(),
                      network.linkCount(),
                      Components.of(network).count(),
                      Bridges.of(network).cardinality())
                  .map(String::valueOf))
          .isEqualTo(row);
    }
  }

  @TestFactory
  Stream<DynamicTest> everyZooGraphVerifies() throws IOException {
    return facts("zoo/gml").stream()
        .map(row -> row.get(0))
        .map(file -> dynamicTest(file, () -> verify(file)));
  }

  private static void verify(String file) {
    Fabric fabric = Fabric.conventional(read(file));
    Program program = Pipeline.compile(fabric, Sbr.tables(fabric.network()));
    Verification result =
        Verifier.verify(new SimulatedNetwork(fabric, program.rules(), Set.of()), 1);
    long nodes = fabric.network().nodeCount();
    assertThat(result.violationCount()).isZero();
    assertThat(result.pairs()).isEqualTo(nodes * (nodes - 1));
  }

  @Test
  void speedsThatAreOnlyTextAreRead() {
    assertThat(read("zoo/graphml/Abilene.graphml").links())
        .extracting(link -> link.forward().capacity())
        .containsOnly(Optional.of(Bandwidth.parse("9953.28M")));
    assertThat(
            read("zoo/gml/Aarnet.gml").links().stream()
                .flatMap(link -> link.forward().capacity().stream())
                .map(String::valueOf))
        .contains("10 Gb/s", "2.5 Gb/s", "155 Mb/s");
  }

  /** This is why one format is enough to verify. The two list the links in different orders. */
  @Test
  void bothFormatsHoldTheSameGraph() throws IOException {
    for (List<String> row : facts("zoo/gml")) {
      assertThat(content(read(row.get(0))))
          .as(row.get(0))
          .isEqualTo(content(read(row.get(0).replace("gml", "graphml"))));
    }
  }

  private static List<String> content(Network network) {
    return Stream.concat(
            network.nodes().stream().map(node -> node.id() + node.label()),
            network.links().stream().map(link -> link.toBuilder().id("").build().toString()))
        .sorted()
        .collect(toImmutableList());
  }
}
