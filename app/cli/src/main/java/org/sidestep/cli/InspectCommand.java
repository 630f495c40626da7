package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.Answer;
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
    TopologyCounts counts =
        new AutoValue_InspectCommand_TopologyCounts(
            network.nodeCount(),
            network.linkCount(),
            Components.of(network).count(),
            Bridges.of(network).cardinality());
    Table table =
        new Table("Nodes", Integer.toString(counts.nodes()))
            .add("Links", counts.links())
            .add("Components", counts.components())
            .add("Bridges", counts.bridges());
    json.print(terminal, counts, table::toString);
    return Exit.DONE;
  }

  @AutoValue
  abstract static class TopologyCounts implements Answer {
    abstract int nodes();

    abstract int links();

    abstract int components();

    abstract int bridges();
  }
}
