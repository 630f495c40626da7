package org.sidestep.planner.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.csv.Csv;
import org.sidestep.planner.study.Setup;

/** An experiment's directory. A quick run has its own, so that it never replaces a full one. */
final class ResultFiles {
  private final String name;
  private final long seed;
  private final Path directory;

  /** Checks the place before the run, so that no work is lost to a mistyped path. */
  ResultFiles(String name, Setup setup, Path out) {
    this.name = name;
    seed = setup.seed();
    directory = out.resolve(name + (setup.quick() ? "-quick" : ""));
    Path existing = directory.toAbsolutePath();
    while (!Files.exists(existing)) {
      existing = Objects.requireNonNull(existing.getParent());
    }
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      throw new InvalidInputException(
          "cannot write " + directory + ": " + existing + " is not a writable directory");
    }
  }

  /** Writes a CSV file and an SVG file for each figure, and returns the experiment's result. */
  ObjectNode write(List<Figure> figures) throws IOException {
    Files.createDirectories(directory);
    ObjectNode result = JsonNodeFactory.instance.objectNode();
    result.put("experiment", name).put("seed", seed).put("directory", directory.toString());
    ArrayNode entries = result.putArray("figures");
    for (Figure figure : figures) {
      Files.writeString(directory.resolve(figure.name() + ".csv"), figure.csv());
      Files.writeString(directory.resolve(figure.name() + ".svg"), figure.svg());
      entries.add(figure.json());
    }
    return result;
  }

  /** The same with a summary, whose rows all have the same members. */
  ObjectNode write(List<Figure> figures, List<ObjectNode> rows) throws IOException {
    ObjectNode result = write(figures);
    result.putArray("summary").addAll(rows);
    StringBuilder csv = new StringBuilder(Csv.row(ImmutableList.copyOf(rows.get(0).fieldNames())));
    for (JsonNode row : rows) {
      List<String> cells = new ArrayList<>();
      row.forEach(cell -> cells.add(cell.asText("")));
      csv.append(Csv.row(cells));
    }
    Files.writeString(directory.resolve("summary.csv"), csv);
    return result;
  }

  /** The last line of a result's text. */
  static String whereabouts(JsonNode result) {
    return "The CSV files and plots are in " + result.path("directory").asText() + "\n";
  }

  /** A member of a summary row, times a factor; a dash if it is null. */
  static String cell(JsonNode row, String member, String pattern, double factor) {
    return row.hasNonNull(member)
        ? String.format(Locale.ROOT, pattern, row.path(member).asDouble() * factor)
        : "-";
  }
}
