package org.sidestep.cli;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.Function;
import org.sidestep.engine.model.InvalidInputException;

/** Finds what the user named. */
final class Choices {
  private Choices() {}

  /** A refusal lists the names that there are. */
  static <T> T find(String kind, String name, List<T> choices, Function<T, String> nameOf) {
    for (T choice : choices) {
      if (nameOf.apply(choice).equals(name)) {
        return choice;
      }
    }
    String names = choices.stream().map(nameOf).collect(joining(", "));
    throw new InvalidInputException(
        "no " + kind + " is called '" + name + "'; choose from " + names);
  }
}
