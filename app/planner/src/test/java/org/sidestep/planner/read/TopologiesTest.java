package org.sidestep.planner.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSortedSet;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

class TopologiesTest extends ReaderTestBase {
  private static Direction direction(double cost, double capacity) {
    return Direction.of(cost, Optional.of(Bandwidth.ofBitsPerSecond(capacity)));
  }

  private static Network square() {
    return Network.builder()
        .add(
            Node.builder("1")
                .label("Zürich")
                .dpid(Dpid.of(0xa1))
                .latitude(47.37)
                .longitude(8.54)
                .build())
        .add(Node.builder("2").label("Genève").build())
        .add(Node.builder("3").label("A & B [#3]").build())
        .add(Node.builder("4").label("Genève").build())
        .add(
            Link.builder("1-2", "1", "2")
                .both(direction(2.5, 2.5e9))
                .delay(Duration.ofMillis(3))
                .srlgs(ImmutableSortedSet.of("duct", "lake"))
                .build())
        .add(
            Link.builder("1-2.2", "1", "2")
                .forward(direction(1, 1e7))
                .reverse(direction(7, 1e6))
                .build())
        .add(Link.builder("2-3", "2", "3").both(direction(1, 155.52e6)).build())
        .add(Link.builder("3-4", "3", "4").build())
        .add(Link.builder("4-1", "4", "1").delay(Duration.ZERO).build())
        .build();
  }

  @ParameterizedTest
  @ValueSource(strings = {"json", "gml", "graphml"})
  void everyFormatGivesTheSameNetworkInEveryUnicodeEncoding(String format) throws IOException {
    for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
      for (String start : List.of("", "\uFEFF", "\n \n")) {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
          Network network = read((start + sample(format)).replace("\n", lineEnd).getBytes(charset));
          assertThat(network.nodes()).as(charset).isEqualTo(square().nodes());
          assertThat(network.links()).as(charset).isEqualTo(square().links());
        }
      }
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void honoursADeclaredEncoding() throws IOException {
    assertThat(read(sample("graphml").replace("UTF-8", "ISO-8859-1").getBytes(ISO_8859_1)))
        .isEqualTo(square());
    assertThat(read(sample("graphml").replace("UTF-8", "UTF-16"))).isEqualTo(square());
  }

  @Test
  void readsLatinGmlAndSaysSo() throws IOException {
    assertThat(read(sample("gml").getBytes(ISO_8859_1))).isEqualTo(square());
    assertThat(warnings).singleElement().asString().contains("line 13", "read as windows-1252");
  }

  @Test
  void readsBackWhatAPlanPrints() throws IOException {
    Network oneWay =
        read(withLinks("{`source`: `a`, `target`: `b`, `capacity`: 5, `reverseCapacity`: null}"));
    assertThat(oneWay.links().get(0).reverse().capacity()).isEmpty();
    for (Network network : List.of(square(), oneWay)) {
      Fabric fabric = Fabric.conventional(network);
      assertThat(read(Json.write(TopologyAnswer.of(fabric)))).isEqualTo(fabric.network());
    }
  }

  @Test
  void takesEdgesBeforeNodesAndIdsOfEitherType() throws IOException {
    Network network =
        read(
            "{`edges`: [{`source`: `0`, `target`: 1.0, `dist`: NaN}], `nodes`: [{`id`: 0}, {`id`: 1}]}");
    assertThat(network.links()).containsExactly(Link.builder("0-1", "0", "1").build());
  }

  @Test
  void takesPositionsAsCoordinatesOnlyIfAllCanBe() throws IOException {
    String file =
        "{`nodes`: [{`id`: 0, `name`: `Rome`, `pos`: [12.5, 41.9]}, {`id`: 1, `pos`: [1, %d]}], `edges`: []}";
    assertThat(read(String.format(file, 90)).nodes().get(0))
        .isEqualTo(Node.builder("0").label("Rome").longitude(12.5).latitude(41.9).build());
    assertThat(read(String.format(file, 91)).nodes().get(0).latitude()).isEmpty();
  }

  @Test
  void pairsOppositeArcsInOrder() throws IOException {
    Network network =
        read(
            directed(
                "{`source`: `a`, `target`: `b`, `cost`: 1, `delay`: 1, `srlgs`: [1]},"
                    + "{`source`: `a`, `target`: `b`, `cost`: 2},"
                    + "{`source`: `b`, `target`: `a`, `cost`: 3, `delay`: 2, `srlgs`: [2]},"
                    + "{`source`: `b`, `target`: `a`, `cost`: 4}"));
    assertThat(IntStream.range(0, 2 * network.linkCount()).mapToObj(network::cost))
        .containsExactly(1.0, 3.0, 2.0, 4.0);
    assertThat(network.links().get(0).delay()).contains(Duration.ofSeconds(2));
    assertThat(network.links().get(0).srlgs()).containsExactly("1", "2");
    assertThat(warnings).singleElement().asString().contains("the longer is used");
  }

  @Test
  void pairsArcsInGmlAndGraphMl() throws IOException {
    String gml =
        "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]";
    String xml =
        "<graphml><graph edgedefault='directed'><node id='1'/><node id='2'/>"
            + "<edge source='1' target='2'/><edge source='2' target='1'/>"
            + "<edge source='1' target='2' directed='false'/></graph></graphml>";
    assertThat(read(gml).linkCount()).isEqualTo(1);
    assertThat(read(xml).linkCount()).isEqualTo(2);
  }

  @Test
  void aGeneratedIdNeverTakesAGivenOne() throws IOException {
    Network network =
        read(
            withLinks(
                "{`source`: `a`, `target`: `b`}, {`id`: `a-b`, `source`: `b`, `target`: `c`}"));
    assertThat(network.links()).extracting(Link::id).containsExactly("a-b.2", "a-b");
  }

  @Test
  void keepsGmlEdgeIdsThatAreCompleteAndUnique() throws IOException {
    assertThat(
            read("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 id `e7` ] ]")
                .links())
        .extracting(Link::id)
        .containsExactly("e7");
  }

  @Test
  void dropsASelfLoopWithAWarning() throws IOException {
    assertThat(read(withLinks("{`source`: `a`, `target`: `a`}")).links()).isEmpty();
    assertThat(warnings)
        .containsExactly(
            directory.resolve("net")
                + ": line 2, column 11: dropped a link from node 'a' to itself");
  }

  @Test
  void warnsOnceOfAnAttributeThatWasProbablyMeant() throws IOException {
    read(
        withLinks(
            "{`source`: `a`, `target`: `b`, `weight`: 5}, {`source`: `a`, `target`: `c`, `weight`: 6}"));
    assertThat(warnings)
        .singleElement()
        .asString()
        .endsWith("'weight' is ignored; did you mean 'cost'?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "< 10 Gbps | 10e9",
        "OC-192c | 9953.28e6",
        "OC48/STM16 | 2488.32e6",
        "STM-4x2 | 1244.16e6",
        "45 Mbps DS-3 | 45e6",
        "DS-3 | 44.736e6",
        "1-2.5 Gb/s | 1e9",
        "300M-1Gb/s | 300e6",
        "34/45 Mbit/s | 34e6",
        "4*2 Mbps PDH | 8e6",
        "10GEx8 | 80e9",
        "8*GbE | 8e9",
        "1 GB/s | 1e9",
        "SMfiber/1Gbps | 1e9",
        "Trunk T1 | 1.544e6",
        "GigE | 1e9",
        "155M | 155e6",
        "Cable-3 |",
        "Built 2007-2008 |",
        "72 Lambda |",
        "12 km |",
        "0 Mbps |"
      })
  void readsSpeedsFromALegend(String text, Double rate) {
    assertThat(ZooSpeeds.inText(text).map(Bandwidth::bitsPerSecond))
        .isEqualTo(Optional.ofNullable(rate));
  }
}
