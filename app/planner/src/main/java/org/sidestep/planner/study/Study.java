package org.sidestep.planner.study;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import org.sidestep.planner.chart.Figure;

/**
 * A seeded experiment that draws figures. To add another, implement this and name it in {@link
 * #all}.
 */
public interface Study {
  static ImmutableList<Study> all() {
    return ImmutableList.of(
        new LoadBalancingStudy(),
        new ThresholdSweep(),
        new WaxmanFailures(),
        new RocketfuelFailures(),
        new LiveLoopStudy(),
        new FtlbrStudy(),
        new DeprStudy());
  }

  /** Its name on the command line. */
  String name();

  /** One line for the help. */
  String description();

  /** The command's options that have no bearing on it. */
  default ImmutableSet<String> ignores() {
    return ImmutableSet.of();
  }

  /** The same setup gives the same figures, on any number of cores. */
  ImmutableList<Figure> run(Setup setup);
}
