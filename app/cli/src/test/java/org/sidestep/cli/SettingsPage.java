package org.sidestep.cli;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.api.Tunable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes docs/reference/settings.md from {@link Tunable} and the options of {@code serve}. */
final class SettingsPage {
  private static final Pattern DEFAULT = Pattern.compile(" \\(default: (.*)\\)");
  private static final String INTRODUCTION =
      String.join(
          "\n",
          "# Settings",
          "",
          "<!-- Generated from the code by scripts/refresh-goldens. Do not edit. -->",
          "",
          "These three lines make the same change. The first two are for the embedded controller, and the third is for ONOS.",
          "",
          "```",
          "./sidestep serve --flap-hold 30s                    # as an option",
          "flap-hold = 30s                                     # in the file that 'serve --settings FILE' reads",
          "cfg set org.sidestep.onos.Sidestep flapHold 30s     # in the ONOS shell",
          "```",
          "",
          "An option on the command line wins over the [settings file](cli.md#settings-files). The embedded controller reads its settings when it starts.",
          "ONOS applies a property at once; if the value is bad, Sidestep keeps the last good one and logs the cause.",
          "The offline commands take `--scheme` and `--protect` too, and `whatif` takes `--default-capacity`.",
          "",
          "| Option of `serve` | Key in the file | ONOS property | Default | Meaning |",
          "|---|---|---|---|---|",
          "");

  private SettingsPage() {}

  static String of(CommandSpec sidestep) {
    StringBuilder page = new StringBuilder(INTRODUCTION);
    for (Tunable setting : Tunable.ALL) {
      page.append(
          row(
              setting.option(),
              setting.label(),
              "`" + setting.property() + "`",
              setting.defaultValue(),
              setting.meaning() + "."));
    }
    for (OptionSpec option : sidestep.subcommands().get("serve").getCommandSpec().options()) {
      String name = option.longestName();
      boolean shared = Tunable.ALL.stream().anyMatch(setting -> setting.option().equals(name));
      if (!shared && !name.matches("--help|--settings")) {
        Matcher help = DEFAULT.matcher(String.join(" ", option.description()));
        String fallback = help.find() ? help.group(1) : "";
        page.append(row(name, option.paramLabel(), "embedded only", fallback, help.replaceAll("")));
      }
    }
    return page.toString();
  }

  private static String row(
      String option, String label, String property, String fallback, String meaning) {
    return String.format(
        "| %s | %s | %s | %s | %s |\n",
        option.isEmpty() ? "ONOS only" : "`" + option + " " + label + "`",
        option.isEmpty() ? "ONOS only" : "`" + option.substring(2) + "`",
        property,
        fallback.isEmpty() ? "none" : "`" + fallback + "`",
        meaning);
  }
}
