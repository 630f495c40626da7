package org.sidestep.cli;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.Streams;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** JSON as golden files hold it: short enough to review, and with no noise in its last digits. */
final class GoldenText {
  private static final int WIDTH = 120;
  private static final MathContext DIGITS = new MathContext(9);

  private GoldenText() {}

  static String of(JsonNode json) {
    return of(json, "");
  }

  private static String of(JsonNode json, String indent) {
    if (json.isFloatingPointNumber()) {
      String rounded = json.decimalValue().round(DIGITS).stripTrailingZeros().toPlainString();
      return rounded.contains(".") ? rounded : rounded + ".0";
    } else if (json.isValueNode()) {
      return json.toString();
    }
    String inner = indent + "  ";
    List<String> parts = new ArrayList<>();
    if (json.isArray()) {
      json.forEach(element -> parts.add(of(element, inner)));
    } else {
      json.properties()
          .forEach(
              member ->
                  parts.add(
                      TextNode.valueOf(member.getKey()) + ": " + of(member.getValue(), inner)));
    }
    String open = json.isArray() ? "[" : "{";
    String close = json.isArray() ? "]" : "}";
    String line = open + String.join(", ", parts) + close;
    return line.length() + indent.length() <= WIDTH && !line.contains("\n")
        ? line
        : parts.stream()
            .collect(joining(",\n" + inner, open + "\n" + inner, "\n" + indent + close));
  }

  /** Each value's type in its place, and each kind of element once. */
  static JsonNode shape(JsonNode json) {
    if (json.isArray()) {
      ArrayNode kinds = JsonNodeFactory.instance.arrayNode();
      Streams.stream(json).map(GoldenText::shape).distinct().forEach(kinds::add);
      return kinds;
    } else if (json.isObject()) {
      ObjectNode members = JsonNodeFactory.instance.objectNode();
      json.properties().forEach(member -> members.set(member.getKey(), shape(member.getValue())));
      return members;
    }
    return TextNode.valueOf(json.getNodeType().name().toLowerCase(Locale.ROOT));
  }
}
