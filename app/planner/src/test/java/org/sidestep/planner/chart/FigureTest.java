package org.sidestep.planner.chart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.StringReader;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

class FigureTest {
  /** The values 1, 2 and 3 have a deviation of 1, and t is 4.30265 for two degrees of freedom. */
  private static Figure sample() {
    Figure figure = new Figure("f", "A < B & C", "Load, mean", "Gain", List.of("a \"b\"", "none"));
    figure.add("a \"b\"", 20, 7);
    DoubleStream.of(3, Double.NaN, 1, 2).forEach(y -> figure.add("a \"b\"", 10, 2 * y, y));
    return figure;
  }

  @Test
  void theCsvHasStudentsIntervalsInEveryLocale() {
    Locale usual = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      assertThat(sample().csv().lines())
          .containsExactly(
              "series,step,\"Load, mean\",Gain,low95,high95,trials",
              "\"a \"\"b\"\"\",10,4,2,-0.484138,4.48414,3",
              "\"a \"\"b\"\"\",20,20,7,,,1");
    } finally {
      Locale.setDefault(usual);
    }
  }

  @Test
  void sharesAreSummedBeforeTheyAreDivided() {
    Figure figure = new Figure("f", "", "x", "y", List.of("a"));
    figure.addShare("a", 1, 1, 10, 0);
    figure.addShare("a", 1, 1, 40, 100);
    figure.addShare("a", 1, 1, 50, 100);
    figure.addShare("a", 1, 1, 0, 0);
    figure.addShare("a", 2, 2, 5, 0);
    // The residuals 10, -10 and 0 have a deviation of 10, and the mean whole is 200/3.
    assertThat(figure.csv().lines().skip(1)).containsExactly("a,1,1,50,12.7379,87.2621,3");
  }

  @Test
  void theJsonHasTheSameFigures() {
    JsonNode json = new ObjectMapper().valueToTree(sample());
    assertThat(json.fieldNames()).toIterable().containsExactly("name", "title", "x", "y", "series");
    assertThat(json.at("/series/0/points/0").fieldNames())
        .toIterable()
        .containsExactly("step", "x", "mean", "margin", "trials");
    assertThat(json.at("/series/0/points/0/margin").asDouble()).isCloseTo(2.48414, within(1e-5));
    assertThat(json.at("/series/0/points/1/margin").isNull()).isTrue();
  }

  @Test
  void aPlotIsWellFormedWithFewPointsOrNone() throws Exception {
    Figure flat = new Figure("f", "A < B & C", "x", "y", List.of("a"));
    flat.add("a", 5, 100);
    for (Figure figure : List.of(sample(), flat, new Figure("f", "A < B & C", "", "", List.of()))) {
      Document svg =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(new InputSource(new StringReader(figure.svg())));
      assertThat(svg.getElementsByTagName("text").item(0).getTextContent()).isEqualTo("A < B & C");
    }
  }

  @Test
  void anAxisCoversItsValuesWithRoundTicks() {
    Axis axis = new Axis(DoubleStream.of(-3, 47), 600, 0);
    assertThat(axis.ticks()).containsExactly(-10, 0, 10, 20, 30, 40, 50);
    assertThat(axis.place(0)).isEqualTo(500);
  }
}
