package org.sidestep.planner.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeBasedTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.sidestep.api.text.Table;
import org.sidestep.planner.study.Setup;
import org.sidestep.planner.study.Study;

/** A study in the packet simulator, with a CSV file and an SVG file for each of its figures. */
final class Simulated implements Experiment {
  private final Study study;

  Simulated(Study study) {
    this.study = study;
  }

  @Override
  public String name() {
    return study.name();
  }

  @Override
  public String description() {
    return study.description();
  }

  @Override
  public ImmutableSet<String> options() {
    return Sets.difference(OPTIONS, study.ignores()).immutableCopy();
  }

  @Override
  public ObjectNode run(Setup setup, Path out) throws IOException {
    return new ResultFiles(name(), setup, out).write(study.run(setup));
  }

  @Override
  public String text(JsonNode result) {
    StringBuilder text = new StringBuilder();
    for (JsonNode figure : result.path("figures")) {
      text.append(figure.path("title").asText() + ". " + figure.path("y").asText() + ":\n");
      text.append(table(figure)).append('\n');
    }
    return text
        + "Each cell is a mean and half of its 95% confidence interval.\n"
        + ResultFiles.whereabouts(result);
  }

  private static Table table(JsonNode figure) {
    List<String> headings = new ArrayList<>(List.of(figure.path("x").asText()));
    TreeBasedTable<Double, Integer, String> cells = TreeBasedTable.create();
    for (JsonNode series : figure.path("series")) {
      for (JsonNode point : series.path("points")) {
        JsonNode margin = point.path("margin");
        cells.put(
            point.path("x").asDouble(),
            headings.size(),
            format("%.2f", point.path("mean").asDouble())
                + (margin.isNull() ? "" : format(" +- %.2f", margin.asDouble())));
      }
      headings.add(series.path("name").asText());
    }
    Table table = new Table(headings.toArray(new String[0]));
    cells
        .rowMap()
        .forEach(
            (x, row) ->
                table.add(
                    IntStream.range(0, headings.size())
                        .mapToObj(
                            i ->
                                i == 0
                                    ? format("%.2f", x).replaceFirst("\\.00$", "")
                                    : row.getOrDefault(i, ""))
                        .toArray()));
    return table;
  }

  private static String format(String pattern, double value) {
    return String.format(Locale.ROOT, pattern, value).replaceFirst("^-(?=[0.]+$)", "");
  }
}
