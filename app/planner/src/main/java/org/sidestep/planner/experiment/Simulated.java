package org.sidestep.planner.experiment;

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
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.chart.Point;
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
  public Result run(Setup setup, Path out) throws IOException {
    ResultFiles files = new ResultFiles(name(), setup, out);
    List<Figure> figures = study.run(setup);
    StringBuilder text = new StringBuilder();
    for (Figure figure : figures) {
      text.append(figure.title + ". " + figure.yLabel + ":\n" + table(figure) + "\n");
    }
    text.append("Each cell is a mean and half of its 95% confidence interval.\n");
    return files.write(figures, List.of(), text.toString());
  }

  private static Table table(Figure figure) {
    List<String> headings = new ArrayList<>(List.of(figure.xLabel));
    TreeBasedTable<Double, Integer, String> cells = TreeBasedTable.create();
    for (String series : figure.series) {
      for (Point point : figure.points(series)) {
        Double margin = point.margin();
        cells.put(
            point.x,
            headings.size(),
            format("%.2f", point.mean()) + (margin == null ? "" : format(" +- %.2f", margin)));
      }
      headings.add(series);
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
