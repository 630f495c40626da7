package org.sidestep.planner.read;

import static java.util.stream.Collectors.joining;

import java.util.Collections;
import java.util.Locale;

/** SNDlib's native form: sections in parentheses, with one node, link or demand on each line. */
final class SndlibParser {
  private final Sndlib network = new Sndlib();

  private SndlibParser() {}

  static Sndlib parse(String text) {
    SndlibParser parser = new SndlibParser();
    Place opening = new Place(1, 1);
    String section = "";
    int depth = 0;
    for (Row row : Row.allOfWords(text.replace("(", " ( ").replace(")", " ) "))) {
      if (depth == 0 && shape(row).equals("w(")) {
        opening = row.place();
        section = row.cell(0).toUpperCase(Locale.ROOT);
      } else if (depth == 0 && (!section.isEmpty() || shape(row).startsWith("w(ww)"))) {
        throw row.isNot("a section such as 'LINKS ('");
      } else if (depth == 0) {
        continue;
      } else if (!shape(row).equals(")")) {
        parser.add(section, row);
      }
      depth += Collections.frequency(row.cells(), "(") - Collections.frequency(row.cells(), ")");
      Limits.NESTING.check(depth, row.place());
      if (depth < 0) {
        throw row.place().error("this line has a ')' too many");
      }
    }
    if (depth > 0) {
      throw opening.error("the file ends before this section's ')'");
    }
    return parser.network;
  }

  private void add(String section, Row row) {
    switch (section) {
      case "META":
        String[] pair = String.join("", row.cells()).split("=", 2);
        network.meta.putText(Columns.squash(pair[0]), pair.length > 1 ? pair[1] : "", row.place());
        break;
      case "NODES":
        expect(row, "w(\\(ww\\))?", "'ID ( X Y )'");
        network.listing.addNode(entry(row, "id", "", "coordinates/x", "coordinates/y"));
        break;
      case "LINKS":
        expect(
            row, "w\\(ww\\)wwww\\((ww)*+\\)", "'ID ( SOURCE TARGET )', four numbers and modules");
        Entry link =
            entry(row, "id", "", "source", "target", "", Sndlib.INSTALLED, "", "routingCost");
        for (int module = 10; module < row.size() - 1; module += 2) {
          link.putText(Sndlib.MODULES, row.cell(module), row.place(module));
        }
        network.listing.addEdge(link);
        break;
      case "DEMANDS":
        expect(row, "w\\(ww\\)www?", "'ID ( SOURCE TARGET ) UNIT VALUE LENGTH'");
        network.demands.add(
            entry(row, "", "", "source", "target", "", "routingUnit", "demandValue"));
        break;
      default:
        break;
    }
  }

  /** The row with a w for each word that is no parenthesis. */
  private static String shape(Row row) {
    return row.cells().stream()
        .map(word -> word.equals("(") || word.equals(")") ? word : "w")
        .collect(joining());
  }

  private static void expect(Row row, String shape, String form) {
    if (!shape(row).matches(shape)) {
      throw row.isNot(form);
    }
  }

  /** Names a row's words in turn. An empty name passes over one. */
  private static Entry entry(Row row, String... names) {
    Entry entry = new Entry(row.place());
    for (int i = 0; i < names.length; i++) {
      if (!names[i].isEmpty()) {
        entry.putText(names[i], row.cell(i), row.place(i));
      }
    }
    return entry;
  }
}
