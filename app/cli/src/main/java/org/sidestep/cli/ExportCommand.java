package org.sidestep.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.engine.model.Fabric;
import org.sidestep.planner.export.Dot;
import org.sidestep.planner.export.OnosConfiguration;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The commands that write a network in another form. */
@Command(
    name = "export",
    description = "Write a network, its rules or its traffic in a form that other tools take.",
    synopsisSubcommandLabel = "COMMAND")
final class ExportCommand {
  private ExportCommand() {}

  static CommandLine create(Terminal terminal) {
    return new CommandLine(new ExportCommand())
        .addSubcommand(new Topology(terminal))
        .addSubcommand(new Netcfg(terminal))
        .addSubcommand(new ExportFlowsCommand(terminal))
        .addSubcommand(new Graphviz(terminal))
        .addSubcommand(new DemandsCommand.Export(terminal));
  }

  /** Prints one text. */
  private abstract static class Printer implements Callable<Integer> {
    final Terminal terminal;
    @Mixin private final NetworkSource source = new NetworkSource();

    Printer(Terminal terminal) {
      this.terminal = terminal;
    }

    abstract String text(Fabric fabric);

    @Override
    public final Integer call() throws IOException, InterruptedException {
      terminal.print(text(source.read(terminal)));
      return Exit.DONE;
    }
  }

  @Command(name = "topology", description = "Print a topology file in node-link JSON.")
  private static final class Topology extends Printer {
    Topology(Terminal terminal) {
      super(terminal);
    }

    @Override
    String text(Fabric fabric) {
      Fabric readBack = Fabric.conventional(fabric.network());
      if (IntStream.range(0, 2 * fabric.network().linkCount())
          .anyMatch(arc -> fabric.port(arc) != readBack.port(arc))) {
        terminal.warn(
            "the file records the ports, but the lab and the offline commands will number them"
                + " from 2 in the order of the links");
      }
      return Json.pretty(TopologyAnswer.of(fabric).file()) + "\n";
    }
  }

  @Command(name = "netcfg", description = "Print network configuration for ONOS.")
  private static final class Netcfg extends Printer {
    Netcfg(Terminal terminal) {
      super(terminal);
    }

    @Override
    String text(Fabric fabric) {
      return Json.pretty(new OnosConfiguration(fabric)) + "\n";
    }
  }

  @Command(name = "dot", description = "Print a graph for Graphviz.")
  private static final class Graphviz extends Printer {
    Graphviz(Terminal terminal) {
      super(terminal);
    }

    @Override
    String text(Fabric fabric) {
      return Dot.of(fabric.network());
    }
  }
}
