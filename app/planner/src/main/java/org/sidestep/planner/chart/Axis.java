package org.sidestep.planner.chart;

import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** A linear scale that spans some values and ends on round ticks. */
final class Axis {
  private static final int MAX_INTERVALS = 8;

  /** The part of a step by which a value may stick out before it gets another tick. */
  private static final double SLACK = 0.03;

  private final double step;
  private final long first;
  private final long last;
  private final double from;
  private final double to;

  /** Maps the first tick to the coordinate {@code from} and the last to {@code to}. */
  Axis(DoubleStream values, double from, double to) {
    DoubleSummaryStatistics range = values.summaryStatistics();
    double min = range.getCount() == 0 ? 0 : range.getMin();
    double max = range.getCount() == 0 ? 1 : range.getMax();
    if (max - min < 1e-9 * Math.max(1, Math.abs(max))) {
      min--;
      max++;
    }
    double least = (max - min) / MAX_INTERVALS;
    double decade = Math.pow(10, Math.floor(Math.log10(least)));
    step = DoubleStream.of(1, 2, 5).filter(m -> m * decade >= least).min().orElse(10) * decade;
    first = (long) Math.floor(min / step + SLACK);
    last = (long) Math.ceil(max / step - SLACK);
    this.from = from;
    this.to = to;
  }

  double[] ticks() {
    return LongStream.rangeClosed(first, last).mapToDouble(tick -> tick * step).toArray();
  }

  double place(double value) {
    return from + (to - from) * (value / step - first) / (last - first);
  }
}
