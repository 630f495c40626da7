package org.sidestep.planner.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.chart.Point;
import org.sidestep.planner.sim.Thresholds;

/** The quick sizes. These tests hold what must be so by reasoning, not the papers' figures. */
class StudiesTest {
  private static final Path DATA = Path.of(System.getProperty("sidestep.root"), "../shared/data");

  @Test
  void detoursAddThroughputAndRescueLessAsLoadGrows() {
    List<Figure> figures = run(new LoadBalancingStudy(), 1);
    for (int size = 0; size < 2; size++) {
      assertThat(means(figures, "throughput-gain", size)).hasSize(3).allMatch(gain -> gain > 0);
      assertThat(Lists.reverse(means(figures, "rescued", size)))
          .isSorted()
          .allMatch(r -> r < 100.001);
      assertThat(means(figures, "undetoured-throughput", size)).allMatch(share -> share > 97);
    }
    double shares = 0;
    for (int series = 0; series < 3; series++) {
      shares += last(figures, "detour-counts-100", series);
    }
    assertThat(shares).isBetween(99.999, 100.001);
  }

  @Test
  void aLargerT2DelaysUndetouredPacketsMore() {
    List<Figure> figures = run(new ThresholdSweep(), 1);
    for (String name : List.of("undetoured-delay", "undetoured-delay-bursty")) {
      assertThat(last(figures, name, 4)).isGreaterThan(2 * last(figures, name, 0));
    }
  }

  @Test
  void secondaryDetoursHelpTheAffectedFlowsOnlyOnceLinksAreFull() {
    List<Figure> figures = run(new WaxmanFailures(), 1);
    assertThat(means(figures, "throughput", 0).get(0)).isBetween(99.999, 100.001);
    assertThat(means(figures, "rerouted-flows", 1).get(0)).isZero();
    assertThat(last(figures, "throughput", 1)).isGreaterThan(last(figures, "throughput", 0));
  }

  @Test
  void theLiveLoopNeedsAPollToDoWhatThePerPacketRuleDoesAtOnce() {
    List<Figure> figures = run(new LiveLoopStudy(), 1);
    assertThat(last(figures, "reaction", 0)).isBetween(70.0, 73.0);
    assertThat(means(figures, "reaction", 1).get(1)).isGreaterThan(97);
    assertThat(means(figures, "reaction", 2).get(0)).isLessThan(80);
    assertThat(last(figures, "reaction", 2)).isGreaterThan(97);
    assertThat(last(figures, "throughput-gain", 1)).isPositive();
  }

  @Test
  void theSeedAloneDecidesTheFigures() {
    List<String> first = Lists.transform(run(new WaxmanFailures(), 1), Figure::csv);
    assertThat(Lists.transform(run(new WaxmanFailures(), 1), Figure::csv)).isEqualTo(first);
    assertThat(Lists.transform(run(new WaxmanFailures(), 2), Figure::csv)).isNotEqualTo(first);
  }

  @Test
  void theRocketfuelMapsHaveThePapersSizes() {
    assumeTrue(
        Files.isDirectory(DATA) || "true".equals(System.getenv("CI")), "../shared/data is absent");
    assertThat(RocketfuelFailures.MAPS.values())
        .map(provider -> RocketfuelFailures.network(DATA, provider).toString())
        .containsExactly(
            "104 nodes, 151 links",
            "87 nodes, 161 links",
            "161 nodes, 328 links",
            "79 nodes, 147 links",
            "138 nodes, 372 links");
    List<Figure> figures = run(new RocketfuelFailures(), 1);
    assertThat(figures).hasSize(5);
    assertThat(figures.stream().mapToDouble(f -> last(figures, f.name(), 1)).sum())
        .isGreaterThan(figures.stream().mapToDouble(f -> last(figures, f.name(), 0)).sum());
  }

  @Test
  void missingMapsAreNamed(@TempDir Path empty) {
    assertThatThrownBy(() -> RocketfuelFailures.network(empty, 1221))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("rocketfuel/1221/weights.intra is missing");
  }

  private static List<Figure> run(Study study, long seed) {
    List<Integer> left = new ArrayList<>();
    List<Figure> figures =
        study.run(Setup.of(true, seed, Thresholds.standard(), DATA, (n, all) -> left.add(all - n)));
    assertThat(Lists.reverse(left)).startsWith(0, 1).isSorted();
    return figures;
  }

  private static List<Double> means(List<Figure> figures, String name, int series) {
    Figure found = Iterables.find(figures, figure -> figure.name().equals(name));
    return Lists.transform(found.points(found.series.get(series)), Point::mean);
  }

  private static double last(List<Figure> figures, String name, int series) {
    return Iterables.getLast(means(figures, name, series));
  }
}
