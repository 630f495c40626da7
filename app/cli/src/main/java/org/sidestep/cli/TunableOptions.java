package org.sidestep.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Tunable;
import org.sidestep.engine.control.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** An option for each of some settings of the engine. */
@Command
final class TunableOptions {
  private final Map<Tunable, OptionSpec> options = new LinkedHashMap<>();

  /** Leaves out the settings that only ONOS has. */
  TunableOptions(List<Tunable> settings) {
    for (Tunable setting : settings) {
      if (!setting.option().isEmpty()) {
        String fallback = setting.defaultValue();
        String help =
            setting.meaning() + (fallback.isEmpty() ? "." : " (default: " + fallback + ").");
        options.put(
            setting,
            OptionSpec.builder(setting.option())
                .type(String.class)
                .paramLabel(setting.label())
                .description(help.replace("%", "%%"))
                .build());
      }
    }
  }

  @Spec(Spec.Target.MIXEE)
  void addTo(CommandSpec command) {
    options.values().forEach(command::addOption);
  }

  /** What was typed for a setting, or null. */
  @Nullable String text(Tunable setting) {
    OptionSpec option = options.get(setting);
    return option == null ? null : option.getValue();
  }

  Settings applyTo(Settings settings) {
    Tunable.Draft draft = new Tunable.Draft(settings, Solvers.NLB);
    for (Tunable setting : options.keySet()) {
      Values.parse(setting.option(), text(setting), text -> draft.set(setting, text));
    }
    return draft.build();
  }
}
