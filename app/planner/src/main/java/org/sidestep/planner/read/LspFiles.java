package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Suggestions;

/** Reads a wanted set of LSPs. It judges their form; what the values may be is for the engine. */
public final class LspFiles {
  private static final ImmutableMap<String, String> MEMBERS =
      ImmutableMap.<String, String>builder()
          .put("name", "(lsp)?name|lsp")
          .put("from", "(from|source|src)(prefix)?")
          .put("to", "(to|destination|dst|target)(prefix)?")
          .put("bandwidth", "bandwidth|bw|rate")
          .put("bestEffort", "besteffort")
          .put("delay", "(max)?(delay|latency)")
          .put("burst", "burst")
          .put("mtu", "mtu")
          .put("protocol", "protocol|proto")
          .put("sourcePort", "(source|src)port")
          .put("destinationPort", "(destination|dest|dst)port")
          .put("dscp", "dscp")
          .put("ingress", "ingress")
          .put("egress", "egress")
          .put("twoWay", "twoway|bidirectional")
          .put("protection", "protection")
          .buildOrThrow();

  private final ArrayNode specs = JsonNodeFactory.instance.arrayNode();
  private final Map<String, Place> names = new HashMap<>();

  private LspFiles() {}

  /**
   * Gives <code>{"lsps": [...]}</code> from such an object, from its array alone, or from a table
   * with a column for each member.
   *
   * @param warnings gets one line for each thing dropped or assumed, once the file is accepted
   * @throws InvalidInputException with one line that names the file, the place and the cause
   */
  public static ObjectNode read(Path file, Consumer<String> warnings) {
    LspFiles reader = new LspFiles();
    ArrayNode specs =
        TextFile.parse(
            file,
            List.of(),
            warnings,
            (text, notes) ->
                Format.of(text) == Format.JSON
                    ? JsonText.parse(text, reader::document)
                    : reader.table(text, notes));
    return JsonNodeFactory.instance.objectNode().set("lsps", specs);
  }

  private ArrayNode document(JsonText json) throws IOException {
    Place start = json.here();
    boolean found = !json.atObject();
    if (found) {
      json.entries("lsps", this::add);
      return specs;
    }
    while (json.nextMember()) {
      if (json.name().equals("lsps")) {
        found = true;
        json.entries("lsps", this::add);
      } else {
        json.skip();
      }
    }
    if (!found) {
      throw start.error("the object has no \"lsps\"");
    }
    return specs;
  }

  private ArrayNode table(String text, Consumer<String> warnings) {
    Sheet sheet =
        Sheet.headed(text, row -> new Columns(row, MEMBERS).meanings().size() >= 3, warnings)
            .orElseThrow(
                () ->
                    Sheet.unknown(text, "expected JSON, or the headings 'name', 'from' and 'to'"));
    Columns columns = Columns.of(sheet, MEMBERS);
    columns.refuseSlips();
    columns.check(warnings);
    Numbers numbers =
        sheet.numbers(
            Lists.transform(List.of("bandwidth", "delay", "burst", "mtu"), columns::index));
    for (Row row : sheet.rows()) {
      Entry entry = new Entry(row.place());
      for (String member : columns.meanings()) {
        int index = columns.index(member);
        if (!row.cell(index).matches("-?")) {
          JsonNode value =
              row.get(index, member, cell -> value(member, cell, numbers, columns.unit(member)));
          entry.put(member, value, row.place(index));
          if (member.matches("bandwidth|delay") && Entry.numeric(value.asText()).isPresent()) {
            String unit = member.equals("delay") ? "seconds" : "bit/s";
            warnings.accept("a " + member + " without a unit is read as " + unit);
          }
        }
      }
      add(entry);
    }
    return specs;
  }

  private static JsonNode value(String member, String cell, Numbers numbers, String unit) {
    switch (member) {
      case "bandwidth":
      case "delay":
        return TextNode.valueOf(quantity(cell, numbers, unit));
      case "burst":
      case "mtu":
        String bytes = quantity(cell, numbers, unit).replaceFirst("(?<=[\\d.])(B|(?i)bytes?)$", "");
        return TextNode.valueOf(whole(bytes).map(JsonNode::asText).orElse(bytes));
      case "bestEffort":
      case "twoWay":
        return BooleanNode.valueOf(YesNo.parse(cell));
      case "sourcePort":
      case "destinationPort":
      case "dscp":
        return whole(numbers.clean(cell, ""))
            .orElseThrow(() -> Entry.refusal(TextNode.valueOf(cell), "a whole number"));
      case "protocol":
      case "protection":
        return TextNode.valueOf(cell.toLowerCase(Locale.ROOT));
      default:
        return TextNode.valueOf(cell);
    }
  }

  /** Spreadsheets and scripts write 1400 as {@code 1400.0} or {@code 1.400E+03} too. */
  private static Optional<JsonNode> whole(String text) {
    return Entry.numeric(text)
        .filter(number -> number.canConvertToExactIntegral() && number.canConvertToInt())
        .map(number -> IntNode.valueOf(number.intValue()));
  }

  private static String quantity(String cell, Numbers numbers, String unit) {
    if (!Numbers.isQuantity(cell)) {
      throw Entry.refusal(TextNode.valueOf(cell), "a number, with or without a unit");
    }
    return numbers.clean(cell, unit);
  }

  private void add(Entry entry) {
    ObjectNode spec = specs.addObject();
    for (String name : entry.names()) {
      String member =
          MEMBERS.keySet().stream()
              .filter(known -> Columns.squash(known).equals(Columns.squash(name)))
              .findFirst()
              .orElse(name);
      if (spec.has(member)) {
        throw entry.place().error("'" + member + "' is given twice");
      }
      boolean known = MEMBERS.containsKey(member);
      String hint = known ? "" : Suggestions.hint(name, MEMBERS.keySet());
      if (!hint.isEmpty()) {
        throw entry.place().error("an LSP has no member " + Entry.quote(name) + hint);
      }
      // A listing has more members than a spec; the engine knows which to pass over.
      entry
          .get(name, value -> known ? single(member, value) : value)
          .ifPresent(v -> spec.set(member, v));
    }
    for (String member : List.of("name", "from", "to")) {
      if (spec.path(member).asText().isEmpty()) {
        throw entry.place().error("this LSP has no '" + member + "'");
      }
    }
    String name = spec.path("name").asText();
    Place earlier = names.putIfAbsent(name, entry.place());
    if (earlier != null) {
      throw entry.place().error("the name " + Entry.quote(name) + " is already at " + earlier);
    }
  }

  private static JsonNode single(String member, JsonNode value) {
    if (value.isContainerNode()) {
      throw Entry.refusal(value, "a single value");
    } else if (value.isNumber() && member.matches("burst|mtu|protocol|\\w+Port|dscp")) {
      return whole(value.asText()).orElse(value);
    }
    return value.isTextual() ? TextNode.valueOf(Entry.text(value)) : value;
  }
}
