/** Repeated measurements as means with confidence intervals, written as CSV, SVG, JSON and text. */
package org.sidestep.planner.chart;
