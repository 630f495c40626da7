package org.sidestep.planner.chart;

/** What one trial measured: y is the part over the whole. */
final class Sample {
  final double x;
  final double part;
  final double whole;

  Sample(double x, double part, double whole) {
    this.x = x;
    this.part = part;
    this.whole = whole;
  }
}
