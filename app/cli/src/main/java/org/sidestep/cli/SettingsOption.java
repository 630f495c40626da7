package org.sidestep.cli;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Suggestions;
import org.sidestep.planner.read.SettingsFile;
import org.sidestep.planner.read.SettingsFile.Setting;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;

/** Lets a file give any of a command's options. Those on the command line win. */
final class SettingsOption {
  private static final String NAME = "--settings";

  @Option(
      names = NAME,
      paramLabel = "FILE",
      description = "Any of these options, as 'name = value' lines or as a JSON object.")
  private @Nullable Path file;

  private final Map<String, Setting> used = new LinkedHashMap<>();

  /** What the file adds to a command line. */
  List<String> arguments(Terminal terminal, ParseResult command) {
    List<String> arguments = new ArrayList<>();
    if (file == null) {
      return arguments;
    }
    List<OptionSpec> options =
        command.commandSpec().options().stream()
            .filter(option -> !option.usageHelp() && !option.longestName().equals(NAME))
            .collect(toImmutableList());
    for (Setting setting : SettingsFile.read(file, terminal::warn)) {
      try {
        OptionSpec option = find(setting, options);
        if (!command.hasMatchedOption(option)) {
          if (used.put(option.longestName(), setting) != null && !option.isMultiValue()) {
            throw new InvalidInputException("'" + setting.key() + "' is set twice");
          }
          arguments.add(option.longestName() + "=" + value(setting, option));
        }
      } catch (InvalidInputException e) {
        throw new InvalidInputException(setting.place() + ": " + e.getMessage(), e);
      }
    }
    return arguments;
  }

  /** Puts a setting's place before a refusal that names its option. */
  String locate(String refusal) {
    return used.entrySet().stream()
        .filter(entry -> !refusal.startsWith(entry.getValue().place()))
        .filter(entry -> Pattern.compile(entry.getKey() + "(?![\\w-])").matcher(refusal).find())
        .map(entry -> entry.getValue().place() + ": " + refusal)
        .findFirst()
        .orElse(refusal);
  }

  private static OptionSpec find(Setting setting, List<OptionSpec> options) {
    List<String> keys = new ArrayList<>();
    for (OptionSpec option : options) {
      if (setting.isFor(option.longestName())) {
        return option;
      }
      keys.add(option.longestName().substring(2));
    }
    throw new InvalidInputException(
        "unknown setting '" + setting.key() + "'" + Suggestions.hint(setting.key(), keys));
  }

  private static String value(Setting setting, OptionSpec option) {
    if (option.typeInfo().isBoolean()) {
      return Boolean.toString(setting.isYes());
    }
    if (setting.text().isEmpty()) {
      throw new InvalidInputException("'" + setting.key() + "' has no value");
    }
    return option.type() == Path.class ? setting.path().toString() : setting.text();
  }
}
