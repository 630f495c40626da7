package org.sidestep.api;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.sidestep.engine.model.InvalidInputException;

/** The parameters of one request. Each accessor refuses what it cannot use. */
final class Query {
  private final Map<String, List<String>> parameters;

  private Query(Map<String, List<String>> parameters) {
    this.parameters = parameters;
  }

  /** Refuses any parameter that is not among {@code names}. */
  static Query of(Map<String, List<String>> parameters, String... names) {
    List<String> allowed = List.of(names);
    for (String name : parameters.keySet()) {
      if (!allowed.contains(name)) {
        throw new InvalidInputException(
            "unknown parameter '"
                + name
                + "'; this route takes "
                + (allowed.isEmpty() ? "none" : String.join(", ", allowed)));
      }
    }
    return new Query(parameters);
  }

  List<String> all(String name) {
    return parameters.getOrDefault(name, List.of());
  }

  Optional<String> optional(String name) {
    if (all(name).size() > 1) {
      throw new InvalidInputException("'" + name + "' is given more than once");
    }
    return all(name).stream().findFirst();
  }

  /** A refusal of the parser's is given the parameter's name. */
  <T> Optional<T> value(String name, Function<String, T> parser) {
    Optional<String> text = optional(name);
    try {
      return text.map(parser);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(name + ": " + e.getMessage(), e);
    }
  }

  boolean flag(String name) {
    String text = optional(name).orElse("false");
    if (!text.equals("true") && !text.equals("false")) {
      throw new InvalidInputException("'" + name + "' must be true or false, not '" + text + "'");
    }
    return text.equals("true");
  }

  String required(String name) {
    return optional(name).orElseThrow(() -> new InvalidInputException("'" + name + "' is missing"));
  }

  Optional<Integer> number(String name, int least, int most) {
    return optional(name)
        .map(
            text -> {
              Integer value = Ints.tryParse(text);
              if (value == null || value < least || value > most) {
                throw new InvalidInputException(
                    "'"
                        + name
                        + "' must be a whole number from "
                        + least
                        + " to "
                        + most
                        + ", not '"
                        + text
                        + "'");
              }
              return value;
            });
  }
}
