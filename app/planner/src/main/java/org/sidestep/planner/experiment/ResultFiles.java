package org.sidestep.planner.experiment;

import static java.util.stream.Collectors.toList;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Strings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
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

  /**
   * Writes a CSV file and an SVG file for each figure, and any summary as a CSV file.
   *
   * @param summary rows of one type, with a column for each member that Jackson maps
   * @param text the result for people
   */
  Experiment.Result write(List<Figure> figures, List<?> summary, String text) throws IOException {
    Files.createDirectories(directory);
    for (Figure figure : figures) {
      Files.writeString(directory.resolve(figure.name() + ".csv"), figure.csv());
      Files.writeString(directory.resolve(figure.name() + ".svg"), figure.svg());
    }
    if (!summary.isEmpty()) {
      List<Map<String, String>> rows =
          new ObjectMapper().convertValue(summary, new TypeReference<>() {});
      StringBuilder csv = new StringBuilder(Csv.row(List.copyOf(rows.get(0).keySet())));
      for (Map<String, String> row : rows) {
        csv.append(Csv.row(row.values().stream().map(Strings::nullToEmpty).collect(toList())));
      }
      Files.writeString(directory.resolve("summary.csv"), csv);
    }
    return new Written(figures, summary, text);
  }

  /** A value of a summary row, times a factor; a dash if it is null. */
  static String cell(@Nullable Number value, String pattern, double factor) {
    return value == null ? "-" : String.format(Locale.ROOT, pattern, value.doubleValue() * factor);
  }

  final class Written implements Experiment.Result {
    @JsonProperty final String experiment = name;
    @JsonProperty final long seed = ResultFiles.this.seed;
    @JsonProperty final String directory = ResultFiles.this.directory.toString();
    @JsonProperty final List<Figure> figures;

    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    final List<?> summary;

    private final String text;

    Written(List<Figure> figures, List<?> summary, String text) {
      this.figures = figures;
      this.summary = summary;
      this.text = text;
    }

    @Override
    public String text() {
      return text + "The CSV files and plots are in " + directory + "\n";
    }
  }
}
