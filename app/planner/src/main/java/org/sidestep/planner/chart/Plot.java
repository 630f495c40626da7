package org.sidestep.planner.chart;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import com.google.common.xml.XmlEscapers;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * Draws a figure as lines inside their confidence bands. The charting libraries measure text
 * through AWT, which fails on a server without fonts; this leaves text to the viewer.
 */
final class Plot {
  /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final ImmutableList<String> COLOURS =
      ImmutableList.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9");

  private static final ImmutableList<String> MARKERS =
      ImmutableList.of(
          "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
          "m-3-3h6v6h-6z",
          "m0-4l4 7h-8z",
          "m0-4l4 4l-4 4l-4-4z",
          "m0 4l4-7h-8z");

  private static final int WIDTH = 720;
  private static final int LEFT = 72;
  private static final int RIGHT = WIDTH - 28;
  private static final int TOP = 64;
  private static final int BOTTOM = 364;
  private static final int LEGEND = BOTTOM + 68;
  private static final int LEGEND_ROW = 20;
  private static final int LEGEND_COLUMNS = 3;

  private final Figure figure;
  private final Axis x;
  private final Axis y;
  private final StringBuilder svg = new StringBuilder();

  Plot(Figure figure) {
    this.figure = figure;
    List<Point> all =
        figure.series.stream().flatMap(one -> figure.points(one).stream()).collect(toList());
    x = new Axis(all.stream().mapToDouble(point -> point.x), LEFT, RIGHT);
    y =
        new Axis(
            all.stream().flatMapToDouble(point -> DoubleStream.of(point.y.low(), point.y.high())),
            BOTTOM,
            TOP);
  }

  String svg() {
    int height = LEGEND + LEGEND_ROW * ((figure.series.size() - 1) / LEGEND_COLUMNS + 1);
    svg.append("<svg xmlns='http://www.w3.org/2000/svg' font-family='sans-serif' font-size='12'")
        .append(String.format(" width='%s' height='%s'", WIDTH, height))
        .append(String.format(" viewBox='0 0 %s %s'>\n", WIDTH, height))
        .append("<rect width='100%' height='100%' fill='white'/>\n");
    text(LEFT, 28, "font-size='15' font-weight='bold'", figure.title);
    text(LEFT, 47, "fill='#666'", "Means with 95% confidence bands");
    drawAxes();
    for (int i = 0; i < figure.series.size(); i++) {
      drawBand(i);
    }
    for (int i = 0; i < figure.series.size(); i++) {
      drawLine(i);
    }
    return svg.append("</svg>\n").toString();
  }

  private void drawAxes() {
    for (double tick : x.ticks()) {
      path("M" + pair(x.place(tick), TOP) + "V" + BOTTOM, "stroke='#e6e6e6'");
      text(x.place(tick), BOTTOM + 18, "text-anchor='middle'", Figure.number(tick));
    }
    for (double tick : y.ticks()) {
      path("M" + pair(LEFT, y.place(tick)) + "H" + RIGHT, "stroke='#e6e6e6'");
      text(LEFT - 8, y.place(tick) + 4, "text-anchor='end'", Figure.number(tick));
    }
    path("M" + pair(LEFT, TOP) + "V" + BOTTOM + "H" + RIGHT, "stroke='#444' fill='none'");
    text((LEFT + RIGHT) / 2.0, BOTTOM + 40, "text-anchor='middle'", figure.xLabel);
    text(-(TOP + BOTTOM) / 2.0, 22, "text-anchor='middle' transform='rotate(-90)'", figure.yLabel);
  }

  private void drawBand(int series) {
    List<Point> points = figure.points(figure.series.get(series));
    if (!points.isEmpty()) {
      path(
          "M"
              + through(points, Estimate::high)
              + "L"
              + through(Lists.reverse(points), Estimate::low),
          "fill='" + colour(series) + "' fill-opacity='0.15'");
    }
  }

  /** With its entry in the legend. */
  private void drawLine(int series) {
    List<Point> points = figure.points(figure.series.get(series));
    int left = LEFT + series % LEGEND_COLUMNS * (RIGHT - LEFT) / LEGEND_COLUMNS;
    int row = LEGEND + series / LEGEND_COLUMNS * LEGEND_ROW;
    String marker = MARKERS.get(series % MARKERS.size());
    StringBuilder markers = new StringBuilder("M" + pair(left + 12, row - 4) + marker);
    points.forEach(point -> markers.append('M').append(at(point, point.y.mean)).append(marker));
    String line = points.isEmpty() ? "" : "M" + through(points, estimate -> estimate.mean);
    path(
        line + "M" + pair(left, row - 4) + "h24",
        "fill='none' stroke-width='1.8' stroke='" + colour(series) + "'");
    path(markers.toString(), "fill='" + colour(series) + "'");
    text(left + 30, row, "text-anchor='start'", figure.series.get(series));
  }

  private String through(List<Point> points, ToDoubleFunction<Estimate> value) {
    return points.stream().map(p -> at(p, value.applyAsDouble(p.y))).collect(joining("L"));
  }

  private String at(Point point, double value) {
    return pair(x.place(point.x), y.place(value));
  }

  private void path(String data, String style) {
    svg.append(String.format("<path d='%s' %s/>\n", data, style));
  }

  private void text(double left, double top, String style, String text) {
    svg.append(
        String.format(
            "<text x='%s' y='%s' %s>%s</text>\n",
            tenths(left), tenths(top), style, XmlEscapers.xmlContentEscaper().escape(text)));
  }

  private static String colour(int series) {
    return COLOURS.get(series % COLOURS.size());
  }

  private static String pair(double left, double top) {
    return tenths(left) + " " + tenths(top);
  }

  private static String tenths(double coordinate) {
    return Figure.number(Math.rint(coordinate * 10) / 10);
  }
}
