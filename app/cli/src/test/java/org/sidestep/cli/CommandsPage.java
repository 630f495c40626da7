package org.sidestep.cli;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.Operation;
import org.sidestep.api.Parameter;
import org.sidestep.api.Parameter.ValueKind;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Writes docs/reference/commands.md from the commands' descriptions. */
final class CommandsPage {
  private static final String INTRODUCTION =
      String.join(
          "\n",
          "# Commands of a running controller",
          "",
          "<!-- Generated from the code by scripts/refresh-goldens. Do not edit. -->",
          "",
          "Each command exists in the `sidestep` command line, in ONOS's Karaf shell and in the REST API. These three ask the same question:",
          "",
          "```",
          "./sidestep routes --node s1                                 # the command line",
          "sidestep-routes --node s1                                   # the ONOS shell",
          "curl 'http://127.0.0.1:8181/onos/sidestep/routes?node=s1'   # the REST API",
          "```",
          "",
          "Both shells take the options below, and print JSON if you add `--json`. In Karaf, options come before arguments, and a file is read on the ONOS node.",
          "The [command line](cli.md) also takes `--controller` and `--token-file`. Routes lie under `/onos/sidestep/`; the [REST API](api.md) describes their answers and errors.",
          "");

  private CommandsPage() {}

  static String of(CommandSpec sidestep) {
    StringBuilder page = new StringBuilder(INTRODUCTION);
    for (ApiCommand command : ApiCommand.ALL) {
      CommandLine own = sidestep.subcommands().get(command.name());
      boolean alsoOffline = own != null && own.getCommandSpec().findOption("--live") != null;
      String operands =
          (command.options().stream().allMatch(each -> each.option().isEmpty()) ? "" : " [OPTIONS]")
              + command.options().stream()
                  .filter(each -> each.option().isEmpty())
                  .map(each -> " " + inShell(each))
                  .collect(joining());
      page.append(String.format("\n## %s\n\n%s\n\n```\n", command.name(), command.summary()));
      command.examples().forEach(example -> page.append("./sidestep " + example + "\n"));
      page.append("```\n\n| Where | Form |\n|---|---|\n");
      page.append(
          String.format(
              "| Command line | `sidestep %s%s%s` |\n",
              command.name(), alsoOffline ? " --live" : "", operands));
      page.append(String.format("| Karaf | `%s%s` |\n", command.karafName(), operands));
      for (Operation operation : command.operations()) {
        String purpose =
            command.operations().size() == 1
                ? ""
                : ", to "
                    + operation.summary().substring(0, 1).toLowerCase(Locale.ROOT)
                    + operation.summary().substring(1).replaceFirst("\\.$", "");
        page.append(
            String.format("| REST | `%s %s`%s |\n", operation.method(), operation.path(), purpose));
      }
      if (!command.options().isEmpty()) {
        page.append("\n| In the shells | In the REST API | Meaning |\n|---|---|---|\n");
        for (Parameter option : command.options()) {
          page.append(
              String.format(
                  "| `%s` | %s | %s |\n",
                  inShell(option), inRest(option, command.operations()), option.help()));
        }
      }
    }
    return page.toString();
  }

  private static String inShell(Parameter option) {
    if (option.option().isEmpty()) {
      return option.isRequired() ? option.label() : "[" + option.label() + "]";
    }
    return (option.option() + " " + option.label()).strip();
  }

  private static String inRest(Parameter option, List<Operation> operations) {
    String name = option.name();
    for (Operation operation : operations) {
      if (operation.path().endsWith("{" + name + "}")) {
        return "`{" + name + "}` in the path";
      } else if (operation.parameters().stream().anyMatch(each -> each.name().equals(name))) {
        return "`" + name + (option.kind() == ValueKind.FLAG ? "=" + option.flagValue() : "") + "`";
      }
    }
    if (option.kind() == ValueKind.FILE) {
      return "the body";
    } else if (operations.size() > 1) {
      return "the method";
    }
    return option.kind() == ValueKind.LIST ? "members that are null" : "`" + name + "` in the body";
  }
}
