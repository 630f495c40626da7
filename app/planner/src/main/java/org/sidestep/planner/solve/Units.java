package org.sidestep.planner.solve;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.sidestep.engine.balance.Problem;

/**
 * A problem's numbers as the whole numbers that the solver needs. Each kind is exact if it has a
 * common unit of at least a thousandth of its largest value, and is rounded to that otherwise.
 */
final class Units {
  private static final int STEPS = 1000;

  private final Problem problem;
  private final double rate;
  private final double perBit;
  private final double weight;

  Units(Problem problem) {
    this.problem = problem;
    rate =
        unit(
            IntStream.range(0, problem.network().nodeCount())
                .boxed()
                .flatMapToDouble(to -> Arrays.stream(problem.rates(to))));
    perBit =
        unit(
            IntStream.range(0, 2 * problem.network().linkCount())
                .mapToDouble(arc -> 1 / problem.capacity(arc)));
    weight = unit(IntStream.rangeClosed(0, problem.normalState()).mapToDouble(problem::weight));
  }

  long rate(double bitsPerSecond) {
    return Math.round(bitsPerSecond / rate);
  }

  /** What a unit of rate adds to an arc's utilisation. */
  long burden(int arc) {
    return Math.max(1, Math.round(1 / problem.capacity(arc) / perBit));
  }

  long weight(int state) {
    return Math.round(problem.weight(state) / weight);
  }

  private static double unit(DoubleStream numbers) {
    double[] values = numbers.filter(value -> value > 0).toArray();
    double max = Arrays.stream(values).max().orElse(1);
    return IntStream.rangeClosed(1, STEPS)
        .mapToDouble(steps -> max / steps)
        .filter(unit -> Arrays.stream(values).allMatch(value -> isWhole(value / unit)))
        .findFirst()
        .orElse(max / STEPS);
  }

  private static boolean isWhole(double value) {
    return Math.abs(value - Math.rint(value)) < 1e-9;
  }
}
