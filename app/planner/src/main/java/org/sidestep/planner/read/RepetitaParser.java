package org.sidestep.planner.read;

import java.util.List;
import java.util.function.Consumer;

/** REPETITA's graphs and demands. Nodes go by their position from 0, and rates are in kbit/s. */
final class RepetitaParser {
  private static final double LEAST_PLAUSIBLE_MICROSECONDS = 200;

  private RepetitaParser() {}

  static Listing topology(String text, Consumer<String> warnings) {
    List<Row> file = Row.allOfWords(text);
    List<Row> nodes = Section.rows(file, "nodes", "label x y", Limits.NODES);
    List<Row> arcs = Section.rows(file, "edges", "label src dest weight bw delay", Limits.ROWS);
    Numbers numbers = numbers(file);
    Listing listing = new Listing();
    listing.directed = true;
    boolean placed = nodes.stream().map(row -> row.cells().subList(1, 3)).distinct().count() > 1;
    for (Row row : nodes) {
      Entry node = new Entry(row.place());
      node.putText("id", Integer.toString(listing.nodes.size()), row.place());
      node.putText("label", row.cell(0), row.place());
      if (placed) {
        node.putPosition(row.get(1, "x", numbers::plain), row.get(2, "y", numbers::plain));
      }
      listing.addNode(node);
    }
    double longest = 0;
    for (Row row : arcs) {
      Entry arc = new Entry(row.place());
      arc.putText("source", row.cell(1), row.place(1));
      arc.putText("target", row.cell(2), row.place(2));
      arc.putText("cost", row.get(3, "weight", cell -> numbers.clean(cell, "")), row.place(3));
      arc.putText("capacity", row.get(4, "bw", cell -> numbers.clean(cell, "k")), row.place(4));
      double delay = row.get(5, "delay", numbers::plain);
      arc.putText("delay", delay + "us", row.place(5));
      longest = Math.max(longest, delay);
      listing.addEdge(arc);
    }
    if (longest > 0 && longest < LEAST_PLAUSIBLE_MICROSECONDS) {
      warnings.accept("delays are read as microseconds, though these are small enough to be ms");
    }
    return listing;
  }

  static void demands(String text, DemandList demands) {
    List<Row> rows =
        Section.rows(Row.allOfWords(text), "demands", "label src dest bw", Limits.ROWS);
    Numbers numbers = numbers(rows);
    for (Row row : rows) {
      demands.add(
          row.place(),
          row.get(1, "src", demands::node),
          row.get(2, "dest", demands::node),
          row.get(3, "bw", cell -> numbers.rate(cell, "k")));
    }
  }

  private static Numbers numbers(List<Row> rows) {
    return new Numbers(rows.stream().flatMap(row -> row.cells().stream().skip(1)), false);
  }
}
