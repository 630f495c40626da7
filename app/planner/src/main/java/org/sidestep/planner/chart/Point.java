package org.sidestep.planner.chart;

/** One step of one series. Where x is measured too, it is the mean over the trials. */
final class Point {
  final double step;
  final double x;
  final Estimate y;

  Point(double step, double x, Estimate y) {
    this.step = step;
    this.x = x;
    this.y = y;
  }
}
