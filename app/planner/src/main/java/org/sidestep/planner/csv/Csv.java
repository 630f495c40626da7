package org.sidestep.planner.csv;

import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;

/** Writes rows in which a name stays a name, also in a spreadsheet. */
public final class Csv {
  private static final Pattern FORMULA = Pattern.compile("(?s)'*+\\s*+[-=+@].*");
  private static final Pattern NUMBER = Pattern.compile("-\\d++(\\.\\d++)?");

  private Csv() {}

  /** One line. A cell that would be taken for a formula gets an apostrophe before it. */
  public static String row(List<String> cells) {
    return CSVFormat.RFC4180.format(cells.stream().map(Csv::guarded).toArray()) + "\n";
  }

  /** Undoes what {@link #row} does to a cell that looks like a formula. */
  public static String unguarded(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell).matches() ? cell.substring(1) : cell;
  }

  private static String guarded(String cell) {
    return FORMULA.matcher(cell).matches() && !NUMBER.matcher(cell).matches() ? "'" + cell : cell;
  }
}
