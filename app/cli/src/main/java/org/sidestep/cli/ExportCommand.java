package org.sidestep.cli;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.api.text.PlanText;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Fabric;
import org.sidestep.planner.export.DemandCsv;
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
        .addSubcommand(new MeasuredDemands(terminal));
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

  /** A file with gaps would read back as no traffic there, so the answer is then no. */
  @Command(
      name = "demands",
      description = "Print a controller's measured traffic as CSV for --demands.")
  private static final class MeasuredDemands implements Callable<Integer> {
    private final Terminal terminal;
    @Mixin private final ControllerOption controller = new ControllerOption();

    MeasuredDemands(Terminal terminal) {
      this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      DemandsAnswer result = controller.client(terminal).get("demands", DemandsAnswer.class);
      List<Demand> demands =
          Lists.transform(
              result.demands(), row -> Demand.of(row.source(), row.target(), (double) row.rate()));
      PlanText.leftOut(result.unmeasured()).forEach(terminal::warn);
      terminal.print(DemandCsv.of(Demands.of(demands)));
      return Exit.of(result.unmeasured().isEmpty());
    }
  }
}
