package org.sidestep.planner.read;

import java.util.List;
import java.util.stream.Stream;

/** The BRITE generator's output. Delays are in ms and bandwidths in Mbit/s; -1 is unknown. */
final class BriteParser {
  private static final int DIRECTION = 9;

  private BriteParser() {}

  static Listing parse(String text) {
    List<Row> file = Row.allOfWords(text);
    Listing listing = new Listing();
    for (Row row : Section.rows(file, "nodes", "id x y", Limits.NODES)) {
      Entry node = new Entry(row.place());
      node.putText("id", row.cell(0), row.place());
      listing.addNode(node);
    }
    List<Row> edges =
        Section.rows(file, "edges", "id from to length delay bandwidth", Limits.LINKS);
    Numbers numbers =
        new Numbers(edges.stream().flatMap(row -> Stream.of(row.cell(4), row.cell(5))), false);
    for (Row row : edges) {
      Entry edge = new Entry(row.place());
      edge.putText("source", row.cell(1), row.place(1));
      edge.putText("target", row.cell(2), row.place(2));
      double delay = row.get(4, "delay", numbers::plain);
      double bandwidth = row.get(5, "bandwidth", numbers::plain);
      edge.putText("delay", delay == -1 ? "" : delay + "ms", row.place(4));
      edge.putText("capacity", bandwidth == -1 ? "" : bandwidth + "M", row.place(5));
      edge.putText("directed", Boolean.toString(row.cell(DIRECTION).matches("[dD]")), row.place());
      listing.addEdge(edge);
    }
    return listing;
  }
}
