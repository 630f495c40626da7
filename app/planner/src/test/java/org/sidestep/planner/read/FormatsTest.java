package org.sidestep.planner.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** Topologies from edge lists, REPETITA, SNDlib and BRITE. In a table of cases, ~ ends a line. */
class FormatsTest extends ReaderTestBase {
  @ParameterizedTest
  @EnumSource(names = {"EDGE_TABLE", "EDGE_LIST", "REPETITA", "BRITE", "SNDLIB", "SNDLIB_XML"})
  void eachFormatsUnitsGiveTheSameTriangle(Sample sample) throws IOException {
    Network network = read(sample.text());
    assertThat(IntStream.range(0, 6).map(network::tail)).containsExactly(0, 1, 1, 2, 2, 0);
    assertThat(IntStream.range(0, 6).mapToDouble(network::capacity))
        .containsExactly(1250e6, 1250e6, 2500.5e6, 2500.5e6, 100e6, 100e6);
    assertThat(network.cost(0)).isEqualTo(sample == Sample.BRITE ? 1 : 2.5);
    assertThat(network.links().get(1).delay())
        .isEqualTo(
            Optional.of(Duration.ofNanos(1_500_000)).filter(d -> !sample.name().startsWith("SND")));
    assertThat(warnings).hasSize(sample == Sample.EDGE_LIST ? 1 : 0);
  }

  @ParameterizedTest
  @EnumSource(names = {"REPETITA", "SNDLIB", "SNDLIB_XML"})
  void coordinatesCountOnlyIfTheyLieOnTheGlobe(Sample sample) throws IOException {
    assertThat(read(sample.text()).nodes().get(0).latitude()).contains(47.4);
    assertThat(read(sample.text().replace("46.9", "469")).nodes().get(0).latitude()).isEmpty();
  }

  @Test
  void sndlibsGapsAreFilledAndEachIsSaidOnce() throws IOException {
    Network network =
        read(
            "NODES (\na\nb\nc\n)\nLINKS (\n"
                + "ab ( a b ) 0 0 0 0 ( 155 1 622 2 )\nba ( b a ) 0 0 0 0 ( 155 1 )\n"
                + "bc ( b c ) 0 0 0 0 ( )\ncb ( c b ) 0 0 0 0 ( )\n)");
    assertThat(network.links()).extracting(Link::id).containsExactly("ab", "bc");
    assertThat(IntStream.range(0, 3).mapToDouble(network::capacity))
        .containsExactly(622e6, 155e6, Double.POSITIVE_INFINITY);
    assertThat(warnings).hasSize(3);
    assertThat(warnings.toString()).contains("as Mbit/s", "largest module", "both directions");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a b~b c | a-b 1.0, b-c 1.0",
        "a,b~b,c | a-b 1.0, b-c 1.0",
        "1\t2\t2,5~2\t3\t4 | 1-2 2.5, 2-3 4.0",
        "My network~a;b;2,5~b;c;1 | a-b 2.5, b-c 1.0",
        "New York,Los Angeles~New York,Boston | New York-Los Angeles 1.0, New York-Boston 1.0",
        "`New York` b 2 # the coast~b c 3 | New York-b 2.0, b-c 3.0",
        "Oslo,+NO1 Bern2 2.5~Bern2 c 1 | Oslo,+NO1-Bern2 2.5, Bern2-c 1.0",
        "a b {'weight': 4, 'up': True}~b c {} | a-b 4.0, b-c 1.0",
        "# source target weight~a b 7 | a-b 7.0",
        "Node A,Node B,Metric,Link ID~x,y,5,duct | duct 5.0",
        "a,b~b,a~b,c~c,b | a-b 1.0, b-c 1.0",
        "a b 1~b a 2~b c 1 | a-b 1.0, b-a 2.0, b-c 1.0"
      })
  void edgeListsComeInManyShapes(String file, String links) throws IOException {
    assertThat(
            read(file.replace('~', '\n')).links().stream()
                .map(link -> link.id() + " " + link.forward().cost())
                .collect(Collectors.joining(", ")))
        .isEqualTo(links);
  }

  @Test
  void whatAnEdgeTableLeavesOpenIsSaidOnce() throws IOException {
    Network network = read("from,to,bw,colour\n007,b,100,red\nb,c,200,red");
    assertThat(network.nodes()).extracting(Node::id).containsExactly("007", "b", "c");
    assertThat(warnings).hasSize(2);
    assertThat(warnings.toString()).contains("'colour' is ignored", "read as bit/s");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "Von,Nach~a,b~b,c | line 1, column 1: no other link touches these two nodes",
        "a b 1~b c x | line 2, column 1: expected two nodes",
        "a b 1 100~b c 1 100 | line 1, column 4: a second cost",
        "source,target~a, | line 2, column 2: the target is missing",
        "source,target,cost~a,b,1,5 | line 2, column 4: this row has more cells than the header",
        "source,target~a,b~`c,d | line 3, column 1: a quoted cell",
        "source,target,cost,weight~a,b,1,2 | line 1, column 4: 'cost' and 'weight' both give",
        "source,target,capacity (MB/s)~a,b,1 | line 2, column 3: capacity: '1MB/s' is not a rate",
        "source;target;cost~a;b;1,250 | line 2, column 3: cost: '1,250' may be 1250 or a decimal",
        "NODES 3~label x y~a 0 0~EDGES 0 | line 1, column 1: 3 nodes are announced, but 1 follow",
        "NODES 1~label x y~a 0 0 | line 3, column 1: the file has no edges section",
        "NODES 1~label x y~a 0 0~EDGES 1~label src dest bw weight delay | line 5, column 1: expected",
        "DEMANDS 0~label src dest bw | give its .graph file",
        "NODES (~a ( 1 2 ) | line 1, column 1: the file ends before this section's ')'",
        "NODES (~a~b~)~LINKS (~l ( a b ) 1 0~) | line 6, column 1: expected 'ID ( SOURCE TARGET )'",
        "NODES (~a~b~)~LINKS (~l ( a b ) -1 0 0 0 ( )~) | line 6, column 6: preInstalledModule/capacity: '-1' is negative",
        "NODES 200000~label x y | line 1, column 1: a file may have at most 100,000 nodes"
      })
  void aFaultIsRefusedWithItsPlace(String file, String message) {
    assertThatThrownBy(() -> read(file.replace('~', '\n')))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"{`x`: | [", "graph [ | x [", "<graphml> | <x>", "<network> | <x>"})
  void deepNestingIsRefused(String start, String level) {
    assertThatThrownBy(() -> read(start + (" " + level).repeat(10_000)))
        .hasMessageEndingWith("at most 100 levels of nesting");
  }

  @Test
  void tooManyNodesAreRefusedWhereTheyBegin() {
    assertThatThrownBy(() -> read("{`nodes`: [" + "{},\n".repeat(100_001) + "not JSON"))
        .hasMessageEndingWith("line 100001, column 1: a file may have at most 100,000 nodes");
  }

  @Test
  void aHugeFileIsRefusedUnread() throws IOException {
    Path file = directory.resolve("sparse");
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(256 << 20);
    }
    assertThatThrownBy(() -> Topologies.read(file, warnings::add))
        .hasMessageEndingWith("smaller than 256 MB");
  }

  @Test
  void sndlibExpandsNoEntity() throws IOException {
    Path other = Files.writeString(directory.resolve("other.xml"), "<node id='1'/>");
    String file = "<!DOCTYPE network [<!ENTITY e SYSTEM '%s'>]><network>&e;</network>";
    assertThatThrownBy(() -> read(String.format(file, other.toUri())))
        .hasMessageContaining("malformed XML");
  }
}
