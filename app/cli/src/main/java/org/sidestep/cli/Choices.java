package org.sidestep.cli;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.function.Function;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Suggestions;

/** Finds what the user named. */
final class Choices {
  private Choices() {}

  /** A refusal suggests a name, or lists those that there are. */
  static <T> T find(String kind, String name, List<T> choices, Function<T, String> nameOf) {
    for (T choice : choices) {
      if (nameOf.apply(choice).equals(name)) {
        return choice;
      }
    }
    List<String> names = Lists.transform(choices, nameOf::apply);
    String hint = Suggestions.hint(name, names);
    throw new InvalidInputException(
        ("no " + kind + " is called '" + name + "'")
            + (hint.isEmpty() ? "; choose from " + String.join(", ", names) : hint));
  }
}
