package org.sidestep.api;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.sidestep.engine.model.InvalidInputException;

/**
 * The values that a request or a command line gives to some described parameters. Each accessor
 * refuses what the description does not allow.
 */
public final class Query {
  private final List<Parameter> described;
  private final Map<String, List<String>> values;
  private final String body;

  Query(List<Parameter> described, Map<String, List<String>> values, String body) {
    this.described = described;
    this.values = values;
    this.body = body;
  }

  /** The request's body, which may be empty. */
  String body() {
    return body;
  }

  public List<String> all(String name) {
    return values.getOrDefault(name, List.of());
  }

  /** Whether any of these is given. */
  public boolean has(String... names) {
    return List.of(names).stream().anyMatch(name -> !all(name).isEmpty());
  }

  /** The value that is given, and never the default. */
  public Optional<String> optional(String name) {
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

  /** The value that is given, or else the default. Without either, the parameter is missing. */
  public String text(String name) {
    Parameter parameter = find(name);
    if (!has(name) && parameter.defaultValue().isEmpty()) {
      throw new InvalidInputException("'" + name + "' is missing");
    }
    String text = optional(name).orElse(parameter.defaultValue());
    if (!parameter.choices().isEmpty() && !parameter.choices().contains(text)) {
      throw refusal(name, Api.series(parameter.choices(), "or"), text);
    }
    return text;
  }

  public boolean flag(String name) {
    return text(name).equals(find(name).flagValue());
  }

  int number(String name) {
    Parameter parameter = find(name);
    Integer value = Ints.tryParse(text(name));
    if (value == null || value < parameter.least() || value > parameter.most()) {
      String range = "a whole number from " + parameter.least() + " to " + parameter.most();
      throw refusal(name, range, text(name));
    }
    return value;
  }

  private Parameter find(String name) {
    return described.stream().filter(each -> each.name().equals(name)).findAny().orElseThrow();
  }

  private static InvalidInputException refusal(String name, String allowed, String text) {
    return new InvalidInputException("'" + name + "' must be " + allowed + ", not '" + text + "'");
  }
}
