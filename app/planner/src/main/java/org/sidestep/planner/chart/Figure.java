package org.sidestep.planner.chart;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ListMultimap;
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
public final class Figure {
  final String title;
  final String xLabel;
  final String yLabel;
  final ImmutableList<String> series;
  private final String name;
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

  synchronized List<Point> points(String series) {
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

  public ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("name", name).put("title", title).put("x", xLabel).put("y", yLabel);
    ArrayNode all = json.putArray("series");
    for (String one : series) {
      ArrayNode points = all.addObject().put("name", one).putArray("points");
      for (Point point : points(one)) {
        points
            .addObject()
            .put("step", point.step)
            .put("x", point.x)
            .put("mean", point.y.mean)
            .put("margin", point.y.trials > 1 ? Double.valueOf(point.y.margin) : null)
            .put("trials", point.y.trials);
      }
    }
    return json;
  }

  /** At most six digits and six decimals, in every locale alike. */
  static String number(double value) {
    return new BigDecimal(value, new MathContext(6))
        .setScale(6, RoundingMode.HALF_EVEN)
        .stripTrailingZeros()
        .toPlainString();
  }
}
