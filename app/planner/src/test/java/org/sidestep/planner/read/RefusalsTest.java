package org.sidestep.planner.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.sidestep.engine.model.InvalidInputException;

class RefusalsTest extends ReaderTestBase {
  private static final String AB = "{`source`: `a`, `target`: `b`";

  private static Arguments refused(String file, String message) {
    return Arguments.of(message, file);
  }

  static Stream<Arguments> json() {
    return Stream.of(
        refused(" \n", "the file is empty"),
        refused("\nno graph is here\n", "line 2, column 1: no known format of topology"),
        refused("[]", "line 1, column 1: expected an object"),
        refused("{`nodes`: [", "line 1, column 12: malformed JSON: the file ends too early"),
        refused("{`nodes`: []}", "line 1, column 1: the object has no \"links\" or \"edges\""),
        refused("{`nodes`: [], `links`: []}", "the topology has no nodes"),
        refused("{`nodes`: {}}", "line 1, column 11: \"nodes\" must be an array"),
        refused("{`nodes`: [1]}", "line 1, column 12: each of the \"nodes\" must be an object"),
        refused("{`links`: [], `edges`: []}", "line 1, column 15: both"),
        refused(
            "{`nodes`: [{`id`: 1, `id`: 2}]}",
            "line 1, column 26: malformed JSON: Duplicate field 'id'"),
        refused("{`links`: [], `nodes`: [{}]}", "line 1, column 25: this node has no 'id'"),
        refused(
            "{`links`: [], `nodes`: [{`id`: 1},\n{`id`: `1`}]}",
            "line 2, column 1: node id '1' is used twice"),
        refused(
            "{`links`: [], `nodes`: [{`id`: 1.5}]}", "line 1, column 32: id: '1.5' is not a name"),
        refused(
            "{`links`: [], `nodes`: [{`id`: 1,\n`lat`: 91}]}",
            "line 2, column 8: lat: '91' is not between"),
        refused(
            "{`links`: [], `nodes`: [{`id`: 1,\n`dpid`: -1}]}",
            "line 2, column 9: dpid: '-1' is not an unsigned"),
        refused(
            "{`links`: [], `nodes`: [{`id`: 1, `dpid`: 16},\n{`id`: 2, `dpid`: `10`}]}",
            "line 2, column 1: nodes '1' and '2' have the same dpid"),
        refused(withLinks("") + "\n{}", "line 3, column 1: there is more text"),
        refused(withLinks("{`source`: `a`}"), "line 2, column 11: this link has no 'target'"),
        refused(
            withLinks("{`source`: `z`, `target`: `z`}"),
            "line 2, column 11: link 'z-z' names unknown node 'z'"),
        refused(
            withLinks(AB + ", `id`: 1},\n" + AB + ", `id`: 1}"),
            "line 3, column 1: link id '1' is used twice"),
        refused(withLinks(AB + ", `cost`: 0}"), "line 2, column 50: cost: a cost must be positive"),
        refused(withLinks(AB + ", `cost`: NaN}"), "line 2, column 50: cost: 'NaN' is not a number"),
        refused(
            withLinks(AB + ", `cost`: `1,5`}"), "line 2, column 50: cost: '1,5' is not a number"),
        refused(
            withLinks(AB + ", `capacity`: `1 MB/s`}"),
            "line 2, column 54: capacity: '1 MB/s' is not a rate"),
        refused(withLinks(AB + ", `delay`: -1}"), "line 2, column 51: delay: '-1' is not a time"),
        refused(directed(AB + "}"), "line 2, column 11: the arc from 'a' to 'b' has no opposite"),
        refused(
            directed(AB + ", `reverseCost`: 2}"), "line 2, column 11: an arc has no reverse cost"));
  }

  static Stream<Arguments> gml() {
    return Stream.of(
        refused("graph [\nnode [ id 1 ]", "line 1, column 1: the file ends before this list's ']'"),
        refused(
            "graph [\nnode [ id 1\nnode [ id 2 ] ]",
            "line 2, column 1: this node has no ']' before the next node"),
        refused("graph [\nnode [ label `x ] ]", "line 2, column 14: this string is never closed"),
        refused("graph [\nnode [ id ] ]", "line 2, column 8: 'id' has no value"),
        refused("graph [\nnode [ id 1 id 2 ] ]", "line 2, column 13: 'id' is given twice"),
        refused(
            "graph [\nnode [ label New York ] ]", "line 2, column 8: label: 'New' is no number"),
        refused("graph [\n\u001b ]", "line 2, column 1: expected a key, not '<U+001B>'"),
        refused("graph [ ]\ngraph [ ]", "line 2, column 1: a second graph"));
  }

  static Stream<Arguments> graphMl() {
    String graph = "<graphml><graph>\n%s</graph></graphml>";
    return Stream.of(
        refused("<html/>", "line 1, column 8: the root element is <html>"),
        refused("<graphml/>", "line 1, column 11: <graphml> holds no <graph>"),
        refused(
            "<?xml version='1.0' encoding='nope'?>", "line 1, column 31: unknown encoding 'nope'"),
        refused(String.format(graph, "<node id='1'>"), "line 2, column 16: malformed XML"),
        refused(String.format(graph, "<node/>"), "line 2, column 8: this node has no 'id'"),
        refused(
            String.format(graph, "<hyperedge/>"), "line 2, column 13: a <hyperedge> is no link"),
        refused(
            String.format(graph, "<node id='1'><graph/></node>"),
            "line 2, column 22: a <graph> inside a <node>"),
        refused(
            String.format(graph, "<node id='1'><data key='k'/></node>"),
            "line 2, column 29: no <key>"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource({"json", "gml", "graphMl"})
  void namesTheFileThePlaceAndTheCause(String message, String file) {
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(directory.resolve("net") + ": " + message);
    assertThat(warnings).isEmpty();
  }

  @Test
  void refusesWhatIsNoTextFile() {
    assertThatThrownBy(() -> Topologies.read(directory, warnings::add))
        .hasMessageContaining("a directory");
    assertThatThrownBy(() -> Topologies.read(directory.resolve("x"), warnings::add))
        .hasMessageEndingWith("x: no such file");
    assertThatThrownBy(() -> read(new byte[] {0x1f, (byte) 0x8b, 8}))
        .hasMessageContaining("compressed");
  }

  @Test
  void doesNotTakeDamagedUtf8ForACodePage() throws IOException {
    byte[] mixed = sample("gml").getBytes(UTF_8);
    mixed[10] = (byte) 0xeb;
    assertThatThrownBy(() -> read(mixed)).hasMessageContaining("line 1, column 11: byte 0xEB");
  }

  @Test
  void expandsNoEntity() throws IOException {
    Path other = Files.writeString(directory.resolve("other.xml"), "<node id='1'/>");
    String file =
        "<!DOCTYPE graphml [<!ENTITY e SYSTEM '"
            + other.toUri()
            + "'>]><graphml><graph>&e;</graph></graphml>";
    assertThatThrownBy(() -> read(file)).hasMessageContaining("malformed XML");
  }
}
