package org.sidestep.planner.read;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.InvalidInputException;

/** A link on each line: under a header, bare, or with the dictionary that NetworkX writes. */
final class EdgeListParser {
  private static final ImmutableMap<String, String> HEADINGS =
      ImmutableMap.<String, String>builder()
          .put("source", Columns.SOURCE)
          .put("target", Columns.TARGET)
          .put("id", "(link|edge)?(id|name)|link")
          .put("cost", "(igp|ospf)?(cost|weight|metric)")
          .put("reverseCost", "reverse(cost|weight|metric)")
          .put("capacity", "(link)?(capacity|bandwidth|bw|speed)")
          .put("reverseCapacity", "reverse(capacity|bandwidth|bw|speed)")
          .put("delay", "delay|latency")
          .put("srlgs", "srlgs?")
          .buildOrThrow();
  private static final ImmutableSet<String> NUMERIC =
      ImmutableSet.of("cost", "reverseCost", "capacity", "reverseCapacity", "delay");
  private static final Pattern WITH_DICTIONARY =
      Pattern.compile("(?m)^\\h*+([^#\\s]\\S*+)\\h++(\\S++)\\h++(\\{.*\\})\\h*+$");

  private final Listing listing = new Listing();
  private final Consumer<String> warnings;

  private EdgeListParser(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  static Listing parse(String text, Consumer<String> warnings) {
    EdgeListParser parser = new EdgeListParser(warnings);
    Optional<Sheet> headed = Sheet.headed(text, EdgeListParser::isHeader, warnings);
    if (headed.isPresent()) {
      parser.headed(headed.get());
    } else if (WITH_DICTIONARY.matcher(text).find()) {
      parser.dictionaries(text);
    } else {
      parser.bare(
          Sheet.bare(text, EdgeListParser::isLink, warnings)
              .orElseThrow(
                  () ->
                      Sheet.unknown(
                          text,
                          "no known format of topology, and no header with 'source' and 'target'")));
    }
    parser.listing.inferDirection(warnings);
    return parser.listing;
  }

  /** A row such as {@code a,b} is a link, although those could be headings. */
  private static boolean isHeader(Row row) {
    if (row.cells().stream().anyMatch(Numbers::isQuantity)) {
      return false;
    }
    Columns columns = new Columns(row, HEADINGS);
    return columns.has("source")
        && columns.has("target")
        && (columns.meanings().size() > 2 || row.cell(columns.index("source")).length() > 1);
  }

  private static boolean isLink(Row row) {
    return row.size() >= 2
        && row.size() <= 5
        && row.cells().stream().noneMatch(cell -> cell.isEmpty() || cell.matches(".*[,;|]"))
        && row.cells().stream().skip(2).allMatch(Numbers::isQuantity);
  }

  private void headed(Sheet sheet) {
    Columns columns = Columns.of(sheet, HEADINGS);
    columns.check(warnings);
    listing.strictEdgeIds = true;
    Numbers numbers =
        sheet.numbers(NUMERIC.stream().map(columns::index).collect(toImmutableList()));
    for (Row row : sheet.rows()) {
      Entry link = link(row, columns.index("source"), columns.index("target"));
      for (String name : columns.meanings()) {
        int index = columns.index(name);
        if (link.names().contains(name)) {
          continue;
        }
        if (row.cell(index).matches("(?i)|-|n/?a|null|none")) {
          if (name.equals("cost")) {
            warnings.accept("a link whose cost is blank gets cost 1");
          }
          continue;
        }
        String unit = name.endsWith("ost") ? "" : columns.unit(name);
        String value =
            row.get(index, name, cell -> NUMERIC.contains(name) ? numbers.clean(cell, unit) : cell);
        link.putText(name, value, row.place(index));
        if (name.matches("capacity|delay") && Numbers.unitOf(value).isEmpty()) {
          warnings.accept(
              name.equals("delay")
                  ? "delays without a unit are read as seconds; a heading may be 'delay (ms)'"
                  : "capacities without a unit are read as bit/s; a heading may be 'capacity (Mbps)'");
        }
      }
    }
  }

  /** After the nodes, the unit tells what a value is. */
  private void bare(Sheet sheet) {
    List<Row> rows = sheet.rows();
    List<String> first = rows.get(0).cells().subList(0, 2);
    if (rows.size() > 1
        && rows.get(0).size() == 2
        && rows.stream().skip(1).allMatch(row -> Collections.disjoint(row.cells(), first))) {
      throw rows.get(0)
          .place()
          .error(
              "no other link touches these two nodes, so this may be a title or a header;"
                  + " begin the list with the headings 'source' and 'target'");
    }
    Numbers numbers = sheet.numbers(List.of(2, 3, 4));
    for (Row row : rows) {
      if (!isLink(row)) {
        throw row.isNot("two nodes and perhaps a cost, a rate and a time");
      }
      Entry link = link(row, 0, 1);
      for (int index = 2; index < row.size(); index++) {
        String unit = Numbers.unitOf(row.cell(index));
        String name = unit.isEmpty() ? "cost" : unit.matches("(?i)[mμun]?s") ? "delay" : "capacity";
        if (link.names().contains(name)) {
          throw row.place(index).error("a second " + name + "; give units, or add a header");
        }
        link.putText(name, row.get(index, name, cell -> numbers.clean(cell, "")), row.place(index));
        if (unit.isEmpty()) {
          warnings.accept("there is no header, so a number without a unit is read as the cost");
        }
      }
    }
  }

  private void dictionaries(String text) {
    Iterator<String> lines = text.lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      String line = lines.next();
      Row row = Row.ofWords(number, line);
      Matcher parts = WITH_DICTIONARY.matcher(line);
      if (parts.matches()) {
        Entry link = link(row, 0, 1);
        Entry data = dictionary(row, parts.group(3));
        for (String name : data.names()) {
          String meant = name.equals("weight") && !data.names().contains("cost") ? "cost" : name;
          data.get(name, value -> value).ifPresent(value -> link.put(meant, value, row.place(2)));
        }
      } else if (row.size() == 2) {
        link(row, 0, 1);
      } else if (row.size() > 0) {
        throw row.isNot("two nodes and a dictionary");
      }
    }
  }

  private static Entry dictionary(Row row, String python) {
    String json = python.replace(": True", ": true").replace(": False", ": false");
    try {
      return JsonText.parse(json.replace(": None", ": null"), JsonText::entry);
    } catch (InvalidInputException e) {
      throw row.place(2).error(Entry.quote(python) + " is not a dictionary of plain values");
    }
  }

  private Entry link(Row row, int source, int target) {
    return listing.addEdgeAndEnds(
        row.place(),
        row.get(source, "source", name -> name),
        row.get(target, "target", name -> name));
  }
}
