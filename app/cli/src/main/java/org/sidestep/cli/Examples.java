package org.sidestep.cli;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.FluentIterable;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.api.ApiCommand;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** The examples that end each command's help. A test parses every one. */
final class Examples {
  /** Those of a running controller's commands are in their descriptions. */
  private static final ImmutableList<String> OFFLINE =
      ImmutableList.of(
          "inspect topologies/nsfnet.json",
          "inspect links.csv --json",
          "plan topologies/nsfnet.json",
          "plan network.json --scheme balanced --demands peak.csv --save plan.json",
          "verify topologies/nsfnet.json",
          "whatif topologies/nsfnet.json --uniform-demand 300k --protect node",
          "whatif topologies/nsfnet.json --uniform-demand 300k --fail s1-s2+node:s9",
          "whatif topologies/nsfnet.json --gravity 40M --report report.html",
          "whatif topologies/nsfnet.json --gravity 40M --growth 20% --max-utilization 90%",
          "whatif network.json --demands peak.csv --lsps lsps.csv",
          "serve --topology topologies/nsfnet.json",
          "serve --settings sidestep.conf --state state",
          "export topology --live > network.json",
          "export topology Abilene.graphml > abilene.json",
          "export netcfg --live > netcfg.json",
          "export netcfg topologies/nsfnet.json > netcfg.json",
          "export flows topologies/ring.json --out rules",
          "export dot topologies/nsfnet.json | neato -Tsvg > nsfnet.svg",
          "export demands > measured.csv",
          "experiment backup-paths --quick",
          "bench tables rules",
          "completion > ~/.local/share/bash-completion/completions/sidestep");

  /** A command shows those that begin with its name; a group shows the first of each member. */
  static final ImmutableList<String> ALL =
      FluentIterable.from(OFFLINE)
          .append(FluentIterable.from(ApiCommand.ALL).transformAndConcat(ApiCommand::examples))
          .toList();

  private static final String SECTION = "examples";
  private static final ImmutableList<String> OVERVIEW =
      ImmutableList.of("demo", "verify topologies/nsfnet.json", "serve --topology network.json");

  private Examples() {}

  /** Puts a command's examples at the end of its help, unwrapped so that they can be pasted. */
  static void addTo(CommandSpec command) {
    String lines = of(command).stream().map(e -> "  sidestep " + e + "\n").collect(joining());
    UsageMessageSpec usage = command.usageMessage();
    usage.sectionMap().put(SECTION, help -> lines.isEmpty() ? "" : "\nExamples:\n" + lines);
    usage.sectionKeys(
        ImmutableList.<String>builder().addAll(usage.sectionKeys()).add(SECTION).build());
  }

  private static ImmutableList<String> of(CommandSpec command) {
    if (command.parent() == null) {
      return OVERVIEW;
    }
    List<String> examples = new ArrayList<>();
    command.subcommands().values().stream()
        .distinct()
        .forEach(member -> of(member.getCommandSpec()).stream().limit(1).forEach(examples::add));
    if (examples.isEmpty()) {
      String name = command.qualifiedName() + " ";
      ALL.stream().filter(e -> ("sidestep " + e + " ").startsWith(name)).forEach(examples::add);
    }
    return ImmutableList.copyOf(examples);
  }
}
