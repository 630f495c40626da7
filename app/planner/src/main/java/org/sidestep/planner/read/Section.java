package org.sidestep.planner.read;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The rows under a line such as {@code EDGES 28}, as REPETITA and BRITE write them. */
final class Section {
  private static final Pattern OPENING =
      Pattern.compile("(?i)(nodes|edges|demands):? ?\\(? ?(\\d{1,18})? ?\\)?:?");

  private Section() {}

  /**
   * Finds a section, and checks that it has as many rows as it says, so a file that was cut short
   * is refused. A line of headings that begins with {@code label} is not among the rows.
   *
   * @param form the words that each row has at least
   */
  static List<Row> rows(List<Row> file, String name, String form, Limits limit) {
    int opening =
        IntStream.range(0, file.size())
            .filter(i -> opening(file.get(i)).filter(o -> isCalled(o, name)).isPresent())
            .findFirst()
            .orElseThrow(() -> end(file).error("the file has no " + name + " section"));
    Row first = file.get(opening);
    Optional<Long> count = opening(first).map(found -> found.group(2)).map(Long::valueOf);
    count.ifPresent(stated -> limit.check(stated, first.place()));
    int start = opening + 1;
    if (start < file.size() && isHeadings(file.get(start))) {
      if (!Columns.squash(String.join("", file.get(start).cells())).equals(Columns.squash(form))) {
        throw file.get(start).isNot("the headings '" + form + "'");
      }
      start++;
    }
    int end = start;
    int words = Row.ofWords(0, form).size();
    for (; end < file.size() && opening(file.get(end)).isEmpty(); end++) {
      int size = file.get(end).size();
      if (size < words || (size > words && start > opening + 1)) {
        throw file.get(end).isNot("'" + form + "'");
      }
    }
    if (count.isPresent() && count.get() != end - start) {
      throw first
          .place()
          .error(count.get() + " " + name + " are announced, but " + (end - start) + " follow");
    }
    for (Row row : file.subList(end, file.size())) {
      if (opening(row).filter(found -> isCalled(found, name)).isPresent()) {
        throw row.place().error("a second " + name + " section; give one per file");
      }
    }
    return file.subList(start, end);
  }

  private static Place end(List<Row> file) {
    return file.isEmpty() ? new Place(1, 1) : file.get(file.size() - 1).place();
  }

  private static boolean isHeadings(Row row) {
    return Columns.squash(row.cell(0)).equals("label") && !Numbers.isQuantity(row.cell(1));
  }

  private static boolean isCalled(Matcher opening, String name) {
    return Columns.squash(opening.group(1)).equals(name);
  }

  private static Optional<Matcher> opening(Row row) {
    return row.size() > 5 || row.cell(0).length() < "nodes".length()
        ? Optional.empty()
        : Optional.of(OPENING.matcher(String.join(" ", row.cells()))).filter(Matcher::matches);
  }
}
