package org.sidestep.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import org.sidestep.api.Tunable;
import org.sidestep.engine.control.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** An option for each of the engine's settings of routing, detours and LSPs. */
@Command
final class TunableOptions {
  private final Map<Tunable, OptionSpec> options = new LinkedHashMap<>();

  @Spec(Spec.Target.MIXEE)
  void addTo(CommandSpec command) {
    for (Tunable setting : Tunable.ALL) {
      String description = setting.description() + " (default: " + setting.defaultValue() + ").";
      OptionSpec option =
          OptionSpec.builder(setting.option())
              .type(String.class)
              .paramLabel(setting.label())
              .description(description.replace("%", "%%"))
              .build();
      command.addOption(option);
      options.put(setting, option);
    }
  }

  Settings applyTo(Settings settings) {
    Tunable.Draft draft = new Tunable.Draft(settings, Solvers.NLB);
    options.forEach(
        (setting, option) ->
            Values.parse(setting.option(), option.getValue(), text -> draft.set(setting, text)));
    return draft.build();
  }
}
