package org.sidestep.cli;

import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.InvalidInputException;

/** Reads the values of options. */
final class Values {
  private Values() {}

  /** Empty if the option was not given. A refusal names the option. */
  static <T> Optional<T> parse(String option, @Nullable String text, Function<String, T> parser) {
    try {
      return Optional.ofNullable(text).map(parser);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(option + ": " + e.getMessage(), e);
    }
  }
}
