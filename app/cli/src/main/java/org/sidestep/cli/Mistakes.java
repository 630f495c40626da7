package org.sidestep.cli;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Suggestions;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Words a mistake on the command line, for any command, with what may have been meant. */
final class Mistakes {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\d][\\p{L}\\d-]*+");

  private Mistakes() {}

  /** Arguments that do not fit the command. */
  static String describe(ParameterException e) {
    CommandSpec command = e.getCommandLine().getCommandSpec();
    String cause = String.valueOf(e.getMessage());
    String hint = "";
    List<String> unmatched =
        e instanceof UnmatchedArgumentException
            ? ((UnmatchedArgumentException) e).getUnmatched()
            : e.getCommandLine().getUnmatchedArguments();
    if (!unmatched.isEmpty()) {
      String typed = unmatched.get(0);
      if (typed.matches("--?\\p{L}.*")) {
        typed = typed.replaceFirst("=.*", "");
        cause = "unknown option '" + typed + "'";
        hint = Suggestions.hint(typed, command.optionsMap().keySet());
      } else {
        boolean isGroup = !command.subcommands().isEmpty();
        cause = (isGroup ? "unknown command '" : "unexpected argument '") + typed + "'";
        hint = Suggestions.hint(typed, command.subcommands().keySet());
      }
    }
    return RestClient.withoutCredentials(cause)
        + (hint.isEmpty() ? "; see '" + command.qualifiedName() + " --help'" : hint);
  }

  /**
   * Adds a suggestion to the refusal of an option's value. The option's choices are the words that
   * both its help and the refusal have, so no command needs to list them again.
   */
  static String withChoice(String refusal, CommandLine command) {
    @Nullable ParseResult parsed = command.getParseResult();
    if (parsed == null || refusal.contains("did you mean")) {
      return refusal;
    }
    Set<String> said = words(refusal);
    for (OptionSpec option : parsed.matchedOptions()) {
      Set<String> help = words(String.join(" ", option.description()));
      for (String typed : option.originalStringValues()) {
        if (option.type() == String.class && said.contains(typed) && !help.contains(typed)) {
          String own = refusal.replace(option.longestName(), "");
          String hint = Suggestions.hint(typed, Sets.intersection(help, words(own)));
          if (!hint.isEmpty()) {
            return refusal + hint;
          }
        }
      }
    }
    return refusal;
  }

  private static Set<String> words(String text) {
    return WORD.matcher(text).results().map(MatchResult::group).collect(toImmutableSet());
  }
}
