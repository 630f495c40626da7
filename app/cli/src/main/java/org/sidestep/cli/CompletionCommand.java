package org.sidestep.cli;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.Protection;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** Prints a completion script for all commands. */
@Command(
    name = "completion",
    description = "Print a script that completes commands in Bash or Zsh.")
final class CompletionCommand implements Callable<Integer> {
  private static final ImmutableMap<String, List<?>> CHOICES =
      ImmutableMap.of(
          "--scheme", List.of("sbr", "balanced", "nlb"),
          "--protect", List.of(Protection.values()),
          "--detours", List.of(DetourSettings.Mode.values()));

  private final Terminal terminal;
  @Spec private CommandSpec spec = CommandSpec.create();

  CompletionCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    offerChoices(spec.root());
    terminal.print(AutoComplete.bash(spec.root().name(), spec.root().commandLine()));
    return Exit.DONE;
  }

  private static void offerChoices(CommandSpec command) {
    CHOICES.forEach(
        (name, choices) -> {
          OptionSpec option = command.findOption(name);
          if (option != null) {
            List<String> words = Lists.transform(choices, String::valueOf);
            command
                .remove(option)
                .addOption(option.toBuilder().completionCandidates(words).build());
          }
        });
    command.subcommands().values().forEach(member -> offerChoices(member.getCommandSpec()));
  }
}
