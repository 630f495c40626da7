package org.sidestep.planner.read;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.csv.Csv;

/**
 * A table as a spreadsheet, a script or a person wrote it. Its separator is whichever one makes
 * sense of its first rows. Blank rows, comments and a title are left out.
 */
final class Sheet {
  private static final ImmutableList<Character> SEPARATORS = Lists.charactersOf("\t;,| ");
  private static final int SEARCHED_LINES = 100;
  private static final Pattern COMMENT = Pattern.compile("\\h*+#|(?i)\"?sep=.\"?$");

  private static final Pattern NO_UNIT = Pattern.compile("(?i)[^\\p{L}\\d]*+|units?");
  private static final Pattern BRACKETS = Pattern.compile("^[(\\[]|[)\\]]$");

  private final char separator;
  private final String title;
  private final Row header;
  private final List<Row> rows;
  private final Row units;

  private Sheet(char separator, List<String> title, Row header, List<Row> rows) {
    this.separator = separator;
    this.title = String.join("\n", title);
    this.header = header;
    boolean hasUnits = header.size() > 0 && !rows.isEmpty() && isUnits(rows.get(0));
    this.rows = hasUnits ? rows.subList(1, rows.size()) : rows;
    this.units = new Row(header.line(), hasUnits ? units(rows.get(0)) : List.of());
  }

  /** The table below the first line that is a header, which may be written as a comment. */
  static Optional<Sheet> headed(String text, Predicate<Row> isHeader, Consumer<String> warnings) {
    List<String> head = head(text);
    for (char separator : SEPARATORS) {
      for (int i = 0; i < head.size(); i++) {
        Row header = split(i + 1, head.get(i).replaceFirst("^\\h*+#++", ""), separator);
        if (isHeader.test(header) && (separator != ' ' || fitsNextRow(header, head))) {
          List<Row> rows = rows(text, i + 1, separator, warnings);
          rows.removeIf(row -> row.cells().equals(header.cells()));
          noteTitle(head.subList(0, i), separator, warnings);
          return Optional.of(new Sheet(separator, head.subList(0, i), header, rows).rectangular());
        }
      }
    }
    return Optional.empty();
  }

  /** The table whose first row is data, by the separator that yields the most cells of data. */
  static Optional<Sheet> bare(String text, Predicate<Row> isData, Consumer<String> warnings) {
    List<String> head = head(text);
    char best = ' ';
    int start = 0;
    int most = 0;
    for (char separator : SEPARATORS) {
      List<Row> rows = new ArrayList<>();
      for (int i = 0; i < head.size(); i++) {
        if (!COMMENT.matcher(head.get(i)).lookingAt()) {
          split(i + 1, head.get(i), separator).addTo(rows);
        }
      }
      List<Row> body = rows.stream().dropWhile(row -> row.size() == 1).collect(toImmutableList());
      int cells = body.stream().filter(isData).mapToInt(Row::size).sum();
      boolean titleIsShort = rows.size() - body.size() <= body.size();
      if (cells > most && titleIsShort && isData.test(body.get(0))) {
        best = separator;
        start = body.get(0).line() - 1;
        most = cells;
      }
    }
    if (most == 0) {
      return Optional.empty();
    }
    noteTitle(head.subList(0, start), best, warnings);
    List<Row> rows = rows(text, start, best, warnings);
    return Optional.of(new Sheet(best, head.subList(0, start), new Row(1, List.of()), rows));
  }

  /** Refuses a text in which no table was found, and shows how it begins. */
  static InvalidInputException unknown(String text, String wanted) {
    String start = text.stripLeading();
    return Place.at(text, text.length() - start.length())
        .error(wanted + "; the file begins " + Entry.quote(start.lines().findFirst().orElse("")));
  }

  /** What stands above the table. */
  String title() {
    return title;
  }

  Row header() {
    return header;
  }

  /** What a row of units under the header gives for each column. */
  Row units() {
    return units;
  }

  List<Row> rows() {
    return rows;
  }

  /** How these columns write numbers. */
  Numbers numbers(Collection<Integer> columns) {
    return new Numbers(
        rows.stream().flatMap(row -> columns.stream().map(row::cell)), separator == ';');
  }

  private static boolean isUnits(Row row) {
    List<String> units = units(row);
    return units.get(0).isEmpty() && units.stream().allMatch(u -> u.isEmpty() || Columns.isUnit(u));
  }

  private static List<String> units(Row row) {
    return Lists.transform(
        row.cells(), c -> NO_UNIT.matcher(c).matches() ? "" : BRACKETS.matcher(c).replaceAll(""));
  }

  private Sheet rectangular() {
    for (Row row : rows) {
      if (row.size() > header.size()) {
        throw row.place(header.size())
            .error(
                "this row has more cells than the header; put quotes around a value that holds "
                    + Entry.quote(String.valueOf(separator)));
      }
    }
    return this;
  }

  private static List<String> head(String text) {
    return text.lines().limit(SEARCHED_LINES).collect(toImmutableList());
  }

  /** A sentence, too, is words with spaces between them. */
  private static boolean fitsNextRow(Row header, List<String> head) {
    return head.stream()
        .skip(header.line())
        .map(line -> Row.ofWords(0, line).size())
        .filter(size -> size > 0)
        .limit(1)
        .allMatch(size -> size == header.size());
  }

  /** A line of one cell is plainly a title; one of several might have been meant as data. */
  private static void noteTitle(List<String> title, char separator, Consumer<String> warnings) {
    for (int i = 0; i < title.size(); i++) {
      Row row = split(i + 1, title.get(i), separator);
      if (row.size() > 1 && !COMMENT.matcher(title.get(i)).lookingAt()) {
        warnings.accept(row.place() + ": what stands above the header is skipped as a title");
        return;
      }
    }
  }

  /** One line by itself; it has no cells if its quotes do not pair. */
  private static Row split(int line, String text, char separator) {
    try {
      List<Row> rows = parse(text, line, separator);
      return rows.isEmpty() ? new Row(line, List.of()) : rows.get(0);
    } catch (InvalidInputException e) {
      return new Row(line, List.of());
    }
  }

  private static List<Row> rows(
      String text, int skipped, char separator, Consumer<String> warnings) {
    StringBuilder body = new StringBuilder();
    boolean noted = separator == ' ';
    Iterator<String> lines = text.lines().skip(skipped).iterator();
    for (int number = skipped + 1; lines.hasNext(); number++) {
      String line = lines.next();
      boolean comment = COMMENT.matcher(line).lookingAt();
      if (comment && !noted && line.indexOf(separator) >= 0 && !line.contains("# ")) {
        noted = true;
        warnings.accept(new Place(number, 1) + ": rows that begin with # are skipped");
      }
      body.append(comment ? "" : line).append('\n');
    }
    if (separator == ' ') {
      return Row.allOfWords("\n".repeat(skipped) + body);
    }
    return parse(body.toString(), skipped + 1, separator);
  }

  private static List<Row> parse(String text, int firstLine, char separator) {
    List<Row> rows = new ArrayList<>();
    if (separator == ' ') {
      Row.ofWords(firstLine, text).addTo(rows);
      return rows;
    }
    CSVFormat format =
        CSVFormat.RFC4180.builder().setDelimiter(separator).setIgnoreSurroundingSpaces(true).get();
    int line = firstLine;
    try (CSVParser parser = CSVParser.parse(text, format)) {
      for (CSVRecord record : parser) {
        new Row(line, Lists.transform(record.toList(), Sheet::tidy)).addTo(rows);
        line = firstLine + (int) parser.getCurrentLineNumber();
      }
    } catch (IOException | UncheckedIOException e) {
      throw new Place(line, 1).error("a quoted cell in this row does not end at a separator");
    }
    return rows;
  }

  private static String tidy(String cell) {
    return Csv.unguarded(Entry.trim(cell));
  }
}
