package org.sidestep.engine.model;

import java.util.List;
import java.util.stream.Collectors;

/** Choices as people type them. */
public final class Enums {
  private Enums() {}

  /** The constant that prints as this text, in any case. The refusal lists them all. */
  public static <E extends Enum<E>> E parse(Class<E> type, String what, String text) {
    List<E> all = List.of(type.getEnumConstants());
    return all.stream()
        .filter(choice -> choice.toString().equalsIgnoreCase(text.strip()))
        .findAny()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "'"
                        + text
                        + "' is no "
                        + what
                        + "; there are "
                        + all.stream().map(E::toString).collect(Collectors.joining(", "))));
  }
}
