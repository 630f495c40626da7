package org.sidestep.planner.chart;

import com.google.common.math.Stats;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The sum of some trials' parts over the sum of their wholes, with Student's 95% confidence
 * interval by the delta method. Where every whole is 1, that is the plain mean and its interval.
 */
final class Estimate {
  final int trials;
  final double mean;

  /** Half the interval's width; NaN for a single trial. */
  final double margin;

  Estimate(List<Sample> samples) {
    double whole = stats(samples, sample -> sample.whole).mean();
    double ratio = stats(samples, sample -> sample.part).mean() / whole;
    trials = samples.size();
    mean = ratio;
    margin =
        trials < 2
            ? Double.NaN
            : TDistribution.of(trials - 1.0).inverseCumulativeProbability(0.975)
                * stats(samples, s -> s.part - ratio * s.whole).sampleStandardDeviation()
                / (whole * Math.sqrt(trials));
  }

  /** The order of the samples changes no digit. */
  static Stats stats(List<Sample> samples, ToDoubleFunction<Sample> value) {
    return Stats.of(samples.stream().mapToDouble(value).sorted());
  }

  double low() {
    return Double.isNaN(margin) ? mean : mean - margin;
  }

  double high() {
    return Double.isNaN(margin) ? mean : mean + margin;
  }
}
