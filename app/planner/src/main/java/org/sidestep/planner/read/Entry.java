package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.sidestep.engine.model.InvalidInputException;

/**
 * One node, edge or other record of a file: its attributes, each with its place. A null counts as
 * absent.
 */
final class Entry {
  private static final int MAX_QUOTED = 40;
  private static final CharMatcher SPACE =
      CharMatcher.whitespace().or(CharMatcher.anyOf("\u200b\u200e\u200f\u2060"));
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}]");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d++(\\.\\d*+)?|\\.\\d++)([eE][+-]?\\d{1,3})?");

  private final Place place;
  private final Map<String, JsonNode> values = new LinkedHashMap<>();
  private final Map<String, Place> places = new HashMap<>();
  private final Map<String, Place> repeats = new HashMap<>();

  Entry(Place place) {
    this.place = place;
  }

  Place place() {
    return place;
  }

  Set<String> names() {
    return values.keySet();
  }

  /** A name may come twice, as it does in a GML list. That is an error only if one is wanted. */
  void put(String name, JsonNode value, Place at) {
    JsonNode earlier = values.get(name);
    if (earlier == null) {
      values.put(name, value);
      places.put(name, at);
    } else if (repeats.putIfAbsent(name, at) == null) {
      values.put(name, JsonNodeFactory.instance.arrayNode().add(earlier).add(value));
    } else {
      ((ArrayNode) earlier).add(value);
    }
  }

  /** An empty text counts as absent. */
  void putText(String name, String text, Place at) {
    if (!text.isEmpty()) {
      put(name, TextNode.valueOf(text), at);
    }
  }

  /** Takes a number if the text spells one and {@code numeric} is set. An empty text is a null. */
  void putScalar(String name, String text, boolean numeric, Place at) {
    JsonNode plain = text.isEmpty() ? NullNode.getInstance() : TextNode.valueOf(text);
    put(name, numeric ? numeric(text).orElse(plain) : plain, at);
  }

  /** Takes two numbers as a node's position. */
  void putPosition(double x, double y) {
    put("pos", JsonNodeFactory.instance.arrayNode().add(x).add(y), place);
  }

  /** As {@link #get}, for an attribute that must be there. */
  <T> T required(String kind, String name, Function<JsonNode, T> convert) {
    return get(name, convert)
        .orElseThrow(() -> place.error("this " + kind + " has no '" + name + "'"));
  }

  /** Converts an attribute. A refusal gains the attribute's name and place. */
  <T> Optional<T> get(String name, Function<JsonNode, T> convert) {
    Place repeat = repeats.get(name);
    if (repeat != null) {
      throw repeat.error("'" + name + "' is given twice");
    }
    return all(name, convert);
  }

  /** As {@link #get}, but the values of a repeated name arrive as an array. */
  <T> Optional<T> all(String name, Function<JsonNode, T> convert) {
    try {
      return Optional.ofNullable(values.get(name)).filter(value -> !value.isNull()).map(convert);
    } catch (InvalidInputException e) {
      throw places.getOrDefault(name, place).error(name + ": " + e.getMessage());
    }
  }

  /** Runs a step whose refusal is to carry this entry's place. */
  void check(Runnable step) {
    try {
      step.run();
    } catch (InvalidInputException e) {
      throw place.error(String.valueOf(e.getMessage()));
    }
  }

  /** A string or an integer, as text. */
  static String id(JsonNode value) {
    if (value.isTextual() && !trim(value.asText()).isEmpty()) {
      return trim(value.asText());
    }
    if (value.isNumber() && value.canConvertToExactIntegral() && value.canConvertToLong()) {
      return Long.toString(value.asLong());
    }
    if (value.isIntegralNumber()) {
      return value.asText();
    }
    throw refusal(value, "a name or an integer");
  }

  static String text(JsonNode value) {
    if (value.isContainerNode()) {
      throw refusal(value, "text");
    }
    return trim(value.asText());
  }

  /** Drops the space around a text, with the no-break and zero-width kinds that pasting leaves. */
  static String trim(String text) {
    return SPACE.trimFrom(text);
  }

  static double number(JsonNode value) {
    return numeric(value.asText())
        .map(JsonNode::asDouble)
        .orElseThrow(() -> refusal(value, "a number"));
  }

  static boolean flag(JsonNode value) {
    String text = value.asText().strip().toLowerCase(Locale.ROOT);
    if (!text.matches("true|false|0|1")) {
      throw refusal(value, "true or false");
    }
    return text.equals("true") || text.equals("1");
  }

  /** The number that a text spells in decimal, if it does. */
  static Optional<JsonNode> numeric(String text) {
    if (text.length() > 2 * MAX_QUOTED || !NUMBER.matcher(text.strip()).matches()) {
      return Optional.empty();
    }
    BigDecimal number = new BigDecimal(text.strip());
    return Optional.of(
        number.scale() == 0
            ? JsonNodeFactory.instance.numberNode(number.toBigInteger())
            : JsonNodeFactory.instance.numberNode(number.doubleValue()));
  }

  static InvalidInputException refusal(JsonNode value, String wanted) {
    return new InvalidInputException(
        quote(value.isContainerNode() ? value.toString() : value.asText()) + " is not " + wanted);
  }

  static String quote(String text) {
    String shown =
        INVISIBLE
            .matcher(Ascii.truncate(text, MAX_QUOTED, "..."))
            .replaceAll(c -> String.format("<U+%04X>", c.group().codePointAt(0)));
    return "'" + shown + "'";
  }
}
