package org.sidestep.planner.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Ns2ComparisonTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void everyFlowAndTheLossAgreeWithinTwoPercent(long seed) throws Exception {
    Optional<Path> ns = Ns2Comparison.findNs2();
    String missing = "ns-2 is not installed (Debian's package is ns2)";
    assumeTrue(ns.isPresent() || "true".equals(System.getenv("CI")), missing);
    assertThat(ns).as(missing).isPresent();
    Ns2Comparison scenario = new Ns2Comparison(seed, Duration.ofSeconds(1));

    Ns2Comparison.Result theirs = scenario.runNs2(ns.get());
    Ns2Comparison.Result ours = scenario.runSidestep();

    assertThat(theirs.lost()).as("real loss").isGreaterThan(theirs.delivered() / 50);
    assertThat(ours.lost()).isCloseTo(theirs.lost(), withinPercentage(2));
    assertThat(ours.worstDifference(theirs)).isLessThan(0.02);
  }
}
