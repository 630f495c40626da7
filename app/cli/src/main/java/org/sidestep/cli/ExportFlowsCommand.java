package org.sidestep.cli;

import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.text.Table;
import org.sidestep.api.text.Text;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.planner.export.OvsRules;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes a plan's rules. Files are named by datapath id, so no node's name becomes a path. */
@Command(name = "flows", description = "Write each switch's groups and flows for ovs-ofctl.")
final class ExportFlowsCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final NetworkSource source = new NetworkSource();
  @Mixin private final SchemeOptions scheme = new SchemeOptions();
  @Mixin private final DemandOptions demands = new DemandOptions();
  @Mixin private final JsonOption json = new JsonOption();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "Where DPID.groups and DPID.flows go.")
  private @Nullable Path out;

  @Option(
      names = "--flood-limit",
      paramLabel = "N",
      description =
          "Let one edge port flood so many packets a second, by meters in DPID.meters"
              + " (default: none).")
  private String floodLimit = "none";

  ExportFlowsCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    scheme.check();
    Path directory = requireNonNull(out);
    if (Files.exists(directory) && !Files.isDirectory(directory)) {
      throw new InvalidInputException("--out " + directory + ": not a directory");
    }
    int limit = Values.parse("--flood-limit", floodLimit, Settings::parseFloodLimit).orElseThrow();
    Fabric read = source.read(terminal);
    Fabric fabric = read.limitedTo(read.limits().toBuilder().floodLimit(limit).build());
    Optional<Demands> traffic = demands.read(terminal, fabric.network());
    Program program = Pipeline.compile(fabric, scheme.tables(terminal, fabric, traffic));
    if (!Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    ImmutableList.Builder<WrittenSwitch> switches = ImmutableList.builder();
    Table table = new Table("SWITCH", "DPID", "GROUPS", "FLOWS");
    for (int node = 0; node < fabric.network().nodeCount(); node++) {
      String id = fabric.network().nodes().get(node).id();
      Dpid dpid = fabric.dpid(node);
      SwitchRules rules = requireNonNull(program.rules().get(dpid));
      String title = "# Switch " + Text.printable(id) + "\n";
      Files.writeString(directory.resolve(dpid + ".groups"), title + OvsRules.groups(rules));
      Files.writeString(directory.resolve(dpid + ".flows"), title + OvsRules.flows(rules));
      if (limit > 0) {
        Files.writeString(directory.resolve(dpid + ".meters"), OvsRules.meters(rules));
      }
      switches.add(
          new AutoValue_ExportFlowsCommand_WrittenSwitch(
              id, dpid.toString(), rules.groups().size(), rules.flows().size()));
      table.add(id, dpid, rules.groups().size(), rules.flows().size());
    }
    String advice =
        "Give each switch its "
            + (limit > 0 ? "meters and groups" : "groups")
            + " first, then its flows; they are in "
            + directory;
    Written result =
        new AutoValue_ExportFlowsCommand_Written(directory.toString(), switches.build());
    json.print(terminal, result, () -> table + "\n" + Text.printable(advice) + "\n");
    return Exit.DONE;
  }

  @AutoValue
  abstract static class Written implements Answer {
    abstract String directory();

    abstract ImmutableList<WrittenSwitch> switches();
  }

  @AutoValue
  abstract static class WrittenSwitch implements Answer {
    abstract String id();

    abstract String dpid();

    abstract int groups();

    abstract int flows();
  }
}
