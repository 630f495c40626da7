package org.sidestep.planner.chart;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import org.jspecify.annotations.Nullable;

/** One step of one series. Where x is measured too, it is the mean over the trials. */
@JsonPropertyOrder({"step", "x", "mean", "margin", "trials"})
public final class Point {
  public final double step;
  public final double x;
  final Estimate y;

  Point(double step, double x, Estimate y) {
    this.step = step;
    this.x = x;
    this.y = y;
  }

  @JsonProperty
  public double mean() {
    return y.mean;
  }

  /** Half the width of the 95% confidence interval; null for a single trial. */
  @JsonProperty
  public @Nullable Double margin() {
    return y.trials > 1 ? y.margin : null;
  }

  @JsonProperty
  int trials() {
    return y.trials;
  }
}
