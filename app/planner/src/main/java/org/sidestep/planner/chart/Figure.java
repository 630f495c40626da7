package org.sidestep.planner.chart;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.MultimapBuilder;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sidestep.planner.csv.Csv;

/**
 * Some series over a swept quantity, each step of which is measured in several trials. Trials may
 * report from any thread, in any order, with the same result.
 */
@JsonPropertyOrder({"name", "title", "x", "y", "series"})
public final class Figure {
  public final String title;
  public final @JsonProperty("x") String xLabel;
  public final @JsonProperty("y") String yLabel;
  public final ImmutableList<String> series;
  private final @JsonProperty String name;
  private final Map<String, ListMultimap<Double, Sample>> samples = new LinkedHashMap<>();

  /** The name is that of its files, without a suffix. */
  public Figure(String name, String title, String xLabel, String yLabel, List<String> series) {
    this.name = name;
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
    this.series = ImmutableList.copyOf(series);
    series.forEach(one -> samples.put(one, MultimapBuilder.treeKeys().arrayListValues().build()));
  }

  public String name() {
    return name;
  }

  /** Records a trial at a step that is itself the x value. */
  public void add(String series, double step, double y) {
    add(series, step, step, y);
  }

  /** Records a trial. One whose y is not finite has no say. */
  public void add(String series, double step, double x, double y) {
    record(series, step, new Sample(x, y, 1));
  }

  /**
   * Records a trial's percentage. Parts and wholes are summed over the trials before they are
   * divided, or one trial with a tiny whole would swamp the rest. Nothing of nothing has no say.
   */
  public void addShare(String series, double step, double x, long part, long whole) {
    record(series, step, new Sample(x, 100.0 * part, (double) whole));
  }

  private synchronized void record(String series, double step, Sample sample) {
    checkArgument(samples.containsKey(series), "no series is called %s", series);
    if (Double.isFinite(sample.part) && (sample.part != 0 || sample.whole != 0)) {
      samples.get(series).put(step, sample);
    }
  }

  public synchronized List<Point> points(String series) {
    List<Point> points = new ArrayList<>();
    ListMultimap<Double, Sample> steps = requireNonNull(samples.get(series));
    for (double step : steps.keySet()) {
      List<Sample> trials = steps.get(step);
      if (trials.stream().anyMatch(sample -> sample.whole > 0)) {
        points.add(new Point(step, Estimate.stats(trials, s -> s.x).mean(), new Estimate(trials)));
      }
    }
    return points;
  }

  /** One row for each point. The interval of a single trial is left empty. */
  public String csv() {
    StringBuilder csv = new StringBuilder();
    csv.append(Csv.row(List.of("series", "step", xLabel, yLabel, "low95", "high95", "trials")));
    for (String one : series) {
      for (Point point : points(one)) {
        boolean known = point.y.trials > 1;
        csv.append(
            Csv.row(
                List.of(
                    one,
                    number(point.step),
                    number(point.x),
                    number(point.y.mean),
                    known ? number(point.y.low()) : "",
                    known ? number(point.y.high()) : "",
                    String.valueOf(point.y.trials))));
      }
    }
    return csv.toString();
  }

  public String svg() {
    return new Plot(this).svg();
  }

  @JsonProperty("series")
  List<Series> measured() {
    return Lists.transform(series, one -> new Series(one, points(one)));
  }

  /** At most six digits and six decimals, in every locale alike. */
  static String number(double value) {
    return new BigDecimal(value, new MathContext(6))
        .setScale(6, RoundingMode.HALF_EVEN)
        .stripTrailingZeros()
        .toPlainString();
  }

  static final class Series {
    @JsonProperty final String name;
    @JsonProperty final List<Point> points;

    Series(String name, List<Point> points) {
      this.name = name;
      this.points = points;
    }
  }
}
