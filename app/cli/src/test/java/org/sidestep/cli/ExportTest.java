package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportTest {
  @TempDir Path directory;
  private String file;

  /** A triangle and a bridge, with names that mean something to DOT and to a file system. */
  @BeforeEach
  void write() throws IOException {
    String json =
        "{'nodes': [{'id': 'a', 'label': 'x\\'];\\\\N &lt;', 'lat': 1.5, 'lon': 2}, {'id': 'b'},"
            + " {'id': '../c\\ntable=0'}, {'id': 'd', 'dpid': 'ff'}], 'links': ["
            + "{'source': 'a', 'target': 'b', 'cost': 2.5, 'reverseCost': 4, 'capacity': '10G',"
            + " 'reverseCapacity': '1G', 'delay': '3ms', 'srlgs': ['duct']},"
            + " {'source': 'b', 'target': '../c\\ntable=0'},"
            + " {'source': 'a', 'target': '../c\\ntable=0'}, {'source': 'a', 'target': 'd'}]}";
    file = Files.writeString(directory.resolve("net"), json.replace('\'', '"')).toString();
  }

  @Test
  void aTopologyReadsBackTheSame() throws IOException {
    Run export = Run.of("export", "topology", file);
    Path copy = Files.writeString(directory.resolve("copy"), export.out);
    Run plan = Run.of("plan", copy.toString(), "--json");
    assertThat(plan.json()).isEqualTo(Run.of("plan", file, "--json").json());
    assertThat(export.err + plan.err).isEmpty();
  }

  @Test
  void netcfgHasAKeyForEachDirection() throws IOException {
    JsonNode json = Run.of("export", "netcfg", file).json();
    assertThat(json.at("/devices/of:00000000000000ff/basic")).hasToString("{\"name\":\"d\"}");
    assertThat(json.path("links")).hasSize(8);
    assertThat(json.path("links").path("of:0000000000000002/2-of:0000000000000001/2").toString())
        .isEqualTo(
            "{'sidestep':{'id':'a-b','cost':4,'capacity':1000000000,'delay':0.003,'srlgs':['duct']}}"
                .replace('\'', '"'));
  }

  @Test
  void namesStayTextInDot() {
    assertThat(Run.of("export", "dot", file).out.lines())
        .contains(
            "  n0 [label=\"a\\nx\\\"];\\\\N &amp;lt;\"];",
            "  n2 [label=\"../c?table=0\"];",
            "  n0 -- n1 [label=\"10 Gb/s, back 1 Gb/s\\ncost 2.5, back 4\"];",
            "  n0 -- n3 [label=\"\", style=dashed];");
  }

  @Test
  void flowFilesGoByDatapathIdAndHoldEveryRule() throws IOException {
    Path out = directory.resolve("new/rules");
    JsonNode result = Run.of("export", "flows", file, "--out", out.toString(), "--json").json();
    assertThat(out.toFile().list()).hasSize(8);
    for (JsonNode node : result.path("switches")) {
      for (String kind : new String[] {"flows", "groups"}) {
        assertThat(Files.readAllLines(out.resolve(node.path("dpid").asText() + "." + kind)))
            .filteredOn(line -> !line.startsWith("#"))
            .hasSize(node.path(kind).asInt())
            .allMatch(line -> line.matches("(table|group_id)=\\d+,.*actions=.+"));
      }
    }
  }

  @Test
  void aSourceMustBeClear() {
    Run.of("export", "dot").assertRefused("either a TOPOLOGY file or --live");
    Run.of("export", "dot", file, "--controller", "x").assertRefused("--controller needs --live");
    Run.of("export", "flows", file, "--out", file).assertRefused("not a directory");
  }
}
