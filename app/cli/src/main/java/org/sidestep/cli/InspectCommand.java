package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.text.Table;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Network;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Counts what a topology holds. */
@Command(name = "inspect", description = "Count a topology's nodes, links, components and bridges.")
final class InspectCommand implements Callable<Integer> {
  static final String TOPOLOGY =
      "A file: node-link JSON, GraphML, GML, an edge list or CSV, REPETITA, SNDlib, BRITE or Rocketfuel.";

  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();

  @Parameters(paramLabel = "TOPOLOGY", description = TOPOLOGY)
  private @Nullable Path file;

  InspectCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Network network = terminal.readTopology(requireNonNull(file));
    ObjectNode result =
        JsonNodeFactory.instance
            .objectNode()
            .put("nodes", network.nodeCount())
            .put("links", network.linkCount())
            .put("components", Components.of(network).count())
            .put("bridges", Bridges.of(network).cardinality());
    json.print(
        terminal,
        result,
        () ->
            new Table("Nodes", result.path("nodes").asText())
                .add("Links", result.path("links"))
                .add("Components", result.path("components"))
                .add("Bridges", result.path("bridges"))
                .toString());
    return Exit.DONE;
  }
}
