package org.sidestep.planner.read;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.InvalidInputException;

/** The cells or words of one line. In a place, the column counts those, not characters. */
final class Row {
  private static final Pattern WORD = Pattern.compile("\"([^\"]*+)\"(?!\\H)|\\H++");

  private final int line;
  private final ImmutableList<String> cells;

  /** Empty cells at the end do not count. */
  Row(int line, List<String> cells) {
    int size = cells.size();
    while (size > 0 && cells.get(size - 1).isEmpty()) {
      size--;
    }
    this.line = line;
    this.cells = ImmutableList.copyOf(cells.subList(0, size));
  }

  /** Splits a line at spaces, except inside quotes. A word that begins with # ends it. */
  static Row ofWords(int line, String text) {
    List<String> words = new ArrayList<>();
    Matcher word = WORD.matcher(text);
    while (word.find() && !word.group().startsWith("#")) {
      words.add(Entry.trim(word.group(1) == null ? word.group() : word.group(1)));
    }
    return new Row(line, words);
  }

  /** The lines of a text that have any words. */
  static List<Row> allOfWords(String text) {
    List<Row> rows = new ArrayList<>();
    Iterator<String> lines = text.lines().iterator();
    for (int line = 1; lines.hasNext(); line++) {
      ofWords(line, lines.next()).addTo(rows);
    }
    return rows;
  }

  /** A blank row is left out. */
  void addTo(List<Row> rows) {
    if (!cells.isEmpty()) {
      rows.add(this);
      Limits.ROWS.check(rows.size(), place());
    }
  }

  int line() {
    return line;
  }

  ImmutableList<String> cells() {
    return cells;
  }

  int size() {
    return cells.size();
  }

  /** Empty if the row has no such cell. */
  String cell(int index) {
    return index >= 0 && index < cells.size() ? cells.get(index) : "";
  }

  /** Converts a cell. A refusal gains its place and what it is. */
  <T> T get(int index, String what, Function<String, T> convert) {
    if (cell(index).isEmpty()) {
      throw place(index).error("the " + what + " is missing");
    }
    try {
      return convert.apply(cell(index));
    } catch (InvalidInputException e) {
      throw place(index).error(what + ": " + e.getMessage());
    }
  }

  Place place() {
    return place(0);
  }

  Place place(int index) {
    return new Place(line, index + 1);
  }

  /** Refuses the row for not having a form. */
  InvalidInputException isNot(String form) {
    return place().error("expected " + form + ", not " + Entry.quote(String.join(" ", cells)));
  }
}
