package org.sidestep.planner.read;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Demands as a table: a list with a row for each pair, or a matrix with a row for each source. */
final class DemandTable {
  private static final ImmutableMap<String, String> HEADINGS =
      ImmutableMap.of(
          "source",
          Columns.SOURCE,
          "target",
          Columns.TARGET,
          "rate",
          "|(bit|data)?rate|demands?(value)?|traffic|bandwidth|bw|volume|value|load",
          "unit",
          "units?");
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)(?<![a-z])([kmgt]?(bps|(bits?|bytes?|b)/s(ec)?)|[kmgt](bit|byte)s?)(?![a-z])");
  private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?(totals?|sum):?");
  private static final Pattern ROWS_ARE_TARGETS =
      Pattern.compile("(?i)(to|dst|dest|destination|target)\\b");

  private final DemandList demands;
  private final Consumer<String> warnings;

  private DemandTable(DemandList demands, Consumer<String> warnings) {
    this.demands = demands;
    this.warnings = warnings;
  }

  static void parse(String text, DemandList demands, Consumer<String> warnings) {
    new DemandTable(demands, warnings).parse(text);
  }

  private void parse(String text) {
    Optional<Sheet> sheet = Sheet.headed(text, this::isListHeader, warnings);
    if (sheet.isPresent()) {
      list(sheet.get(), Columns.of(sheet.get(), HEADINGS));
      return;
    }
    sheet = Sheet.bare(text, row -> isDemand(row) || isRates(row), warnings);
    if (sheet.isPresent()) {
      bare(sheet.get());
      return;
    }
    matrix(
        Sheet.headed(text, this::isMatrixHeader, warnings)
            .orElseThrow(
                () ->
                    Sheet.unknown(
                        text,
                        "expected the headings 'source', 'target' and 'rate',"
                            + " or a matrix with the topology's nodes as its headings")));
  }

  /** A matrix may have nodes called a and b, but it has none in its corner. */
  private boolean isListHeader(Row row) {
    if (row.cells().stream().anyMatch(Numbers::isQuantity)) {
      return false;
    }
    Columns columns = new Columns(row, HEADINGS);
    return columns.has("source")
        && columns.has("target")
        && (columns.index("source") == 0 || !demands.isNode(row.cell(columns.index("source"))));
  }

  private boolean isDemand(Row row) {
    return row.size() == 3
        && !row.cell(0).isEmpty()
        && (demands.isNode(row.cell(0)) || (demands.isNode(row.cell(1)) && !isMatrixHeader(row)))
        && Numbers.isQuantity(row.cell(2));
  }

  private boolean isRates(Row row) {
    return row.size() == demands.nodeCount() && row.cells().stream().allMatch(Numbers::isQuantity);
  }

  /** A corner that is no node, and then mostly nodes, so that a slip among them can be shown. */
  private boolean isMatrixHeader(Row row) {
    long named = row.cells().stream().skip(1).filter(cell -> !cell.isEmpty()).count();
    long nodes = row.cells().stream().filter(demands::isNode).count();
    return !demands.isNode(row.cell(0))
        && !Numbers.isQuantity(row.cell(0))
        && nodes >= 2
        && 2 * nodes >= named;
  }

  private void list(Sheet sheet, Columns columns) {
    if (!columns.has("rate")) {
      columns.refuseSlips();
      throw sheet.header().place().error("no column is headed 'rate', 'demand' or 'traffic'");
    }
    columns.check(warnings);
    int source = columns.index("source");
    int rate = columns.index("rate");
    Numbers numbers = sheet.numbers(List.of(rate));
    String unit = columns.unit("rate").isEmpty() ? unitOfTitle(sheet) : columns.unit("rate");
    for (Row row : sheet.rows()) {
      if (!isTotal(row, source)) {
        String own = row.cell(columns.index("unit"));
        demands.add(
            row.place(),
            row.get(source, "source", demands::node),
            row.get(columns.index("target"), "target", demands::node),
            rate(row, rate, numbers, own.isEmpty() ? unit : own));
      }
    }
  }

  private void bare(Sheet sheet) {
    List<Row> rows = sheet.rows();
    int nodes = demands.nodeCount();
    boolean square = rows.size() == nodes && rows.stream().allMatch(this::isRates);
    if (square && rows.stream().allMatch(r -> isDemand(r) && demands.isNode(r.cell(1)))) {
      throw rows.get(0).place().error("this may be a list or a matrix; add a header");
    }
    if (!square) {
      for (Row row : rows) {
        if (row.size() != 3) {
          throw row.isNot("a source, a target and a rate, or " + nodes + " rows of as many rates");
        }
      }
      list(sheet, new Columns(new Row(1, List.of("source", "target", "rate")), HEADINGS));
      return;
    }
    warnings.accept("the matrix has no headings, so its nodes are in the topology's order");
    Numbers numbers = sheet.numbers(IntStream.range(0, nodes).boxed().collect(toImmutableList()));
    String unit = unitOfTitle(sheet);
    for (int source = 0; source < nodes; source++) {
      Row row = rows.get(source);
      for (int target = 0; target < nodes; target++) {
        demands.add(row.place(target), source, target, rate(row, target, numbers, unit));
      }
    }
  }

  private void matrix(Sheet sheet) {
    Row header = sheet.header();
    if (sheet.rows().isEmpty()) {
      throw header.place().error("no rows follow these headings");
    }
    int corner = 0;
    while (header.cell(corner).isEmpty() && isBlank(sheet, corner)) {
      corner++;
    }
    Map<Integer, Integer> nodeOfColumn = new LinkedHashMap<>();
    Set<Integer> seen = new HashSet<>();
    for (int column = corner + 1; column < header.size(); column++) {
      if (!(header.cell(column).isEmpty() && isBlank(sheet, column)) && !isTotal(header, column)) {
        nodeOfColumn.put(column, newNode(header, column, seen));
      }
    }
    seen.clear();
    Numbers numbers = sheet.numbers(nodeOfColumn.keySet());
    String cornerUnit = unitIn(header.cell(corner) + " " + sheet.units().cells());
    if (cornerUnit.isEmpty() && sheet.units().size() > 0) {
      throw header.place(corner).error("a matrix has one unit of rate; give it in this cell");
    }
    String unit = cornerUnit.isEmpty() ? unitOfTitle(sheet) : cornerUnit;
    boolean transposed = ROWS_ARE_TARGETS.matcher(header.cell(corner)).lookingAt();
    if (transposed) {
      warnings.accept(header.place(corner) + ": by this heading, the rows are the targets");
    }
    for (Row row : sheet.rows()) {
      if (isTotal(row, corner)) {
        continue;
      }
      int node = newNode(row, corner, seen);
      nodeOfColumn.forEach(
          (column, other) -> {
            if (!row.cell(column).matches("[-–—]?") && !isDiagonalMark(row, column, node, other)) {
              double rate = rate(row, column, numbers, unit);
              demands.add(
                  row.place(column), transposed ? other : node, transposed ? node : other, rate);
            }
          });
    }
  }

  private static boolean isDiagonalMark(Row row, int column, int node, int other) {
    return node == other && !Numbers.isQuantity(row.cell(column));
  }

  private static boolean isBlank(Sheet sheet, int column) {
    return sheet.rows().stream().allMatch(row -> row.cell(column).isEmpty());
  }

  private int newNode(Row row, int column, Set<Integer> seen) {
    int node = row.get(column, "node", demands::node);
    if (!seen.add(node)) {
      throw row.place(column).error(Entry.quote(row.cell(column)) + " is in the matrix twice");
    }
    return node;
  }

  private boolean isTotal(Row row, int column) {
    boolean total = TOTAL.matcher(row.cell(column)).matches() && !demands.isNode(row.cell(column));
    if (total) {
      warnings.accept("the totals are skipped");
    }
    return total;
  }

  private double rate(Row row, int column, Numbers numbers, String unit) {
    double rate = row.get(column, "rate", cell -> numbers.rate(cell, unit));
    if (rate > 0 && unit.isEmpty() && Numbers.unitOf(row.cell(column)).isEmpty()) {
      warnings.accept("rates without a unit are read as bit/s; a heading may be 'rate (Mbps)'");
    }
    return rate;
  }

  private String unitOfTitle(Sheet sheet) {
    String unit = unitIn(sheet.title());
    if (!unit.isEmpty()) {
      warnings.accept("rates without a unit are read as " + unit + ", which the title names");
    }
    return unit;
  }

  /** The unit that a text names, if it names just one. */
  private static String unitIn(String text) {
    List<String> units =
        UNIT.matcher(text).results().map(MatchResult::group).distinct().collect(toImmutableList());
    return units.size() == 1 ? units.get(0) : "";
  }
}
