package org.sidestep.planner.read;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Network;

/** The public networks and demands, which lie beside the project in ../shared/data. */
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
    for (List<String> row : facts("\\w+")) {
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

  /** Each file's demands add up to what a plain split of its lines gives, less the loops. */
  @Test
  void everyDemandFileIsReadInFull() throws IOException {
    int files = 0;
    for (List<String> row : facts("repetita")) {
      Path graph = DATA.resolve(row.get(0));
      String pattern = graph.getFileName().toString().replace(".graph", "*.demands");
      try (DirectoryStream<Path> all = Files.newDirectoryStream(graph.getParent(), pattern)) {
        for (Path file : all) {
          double kilobits =
              Files.readAllLines(file).stream()
                  .skip(2)
                  .map(line -> line.split(" "))
                  .filter(words -> words.length == 4 && !words[1].equals(words[2]))
                  .mapToDouble(words -> Double.parseDouble(words[3]))
                  .sum();
          Demands demands = DemandFiles.read(file, read(row.get(0)), warning -> {});
          assertThat(demands.all().stream().mapToDouble(Demand::rate).sum())
              .isEqualTo(1000 * kilobits);
          files++;
        }
      }
    }
    assertThat(files).isGreaterThanOrEqualTo(facts("repetita").size());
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
