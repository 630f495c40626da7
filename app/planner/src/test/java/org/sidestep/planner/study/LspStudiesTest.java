package org.sidestep.planner.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.ftlbr.Policy;
import org.sidestep.planner.read.BundledTopologies;

class LspStudiesTest {
  private static final Saturation GRID =
      new Saturation(BundledTopologies.read("grid5x5"), new Random(1));

  private static Saturation.Result fill(Policy policy, boolean sharing) {
    return GRID.run(AdmissionSettings.builder().policy(policy).sharing(sharing), true);
  }

  @Test
  void ftlbrAdmitsMoreThanWidestShortestPathsAndMoreStillBySharing() {
    Saturation.Result ftlbr = fill(Policy.FTLBR, true);
    Saturation.Result widest = fill(Policy.FTWSP, true);
    assertThat(ftlbr.admitted())
        .isGreaterThan(widest.admitted())
        .isGreaterThan(fill(Policy.FTLBR, false).admitted());
    assertThat(ftlbr.loadDeviation).isLessThan(widest.loadDeviation);
  }

  @Test
  void deprDeliversMoreOfTheSameTrafficAndNothingChangesIfItIsOff() {
    BurstyConnections traffic =
        new BurstyConnections(
            BundledTopologies.read("cost239"), 1.5, Duration.ofSeconds(20), new Random(1));
    BurstyConnections.Result plain = traffic.onShortestPaths(5);
    BurstyConnections.Result rerouted = traffic.rerouted(5, DeprSettings.builder().build());
    assertThat(rerouted.offered).isEqualTo(plain.offered).isBetween(6.0, 20.0);
    assertThat(rerouted.delivered).isGreaterThan(plain.delivered);
    assertThat(traffic.rerouted(5, DeprSettings.builder().method(DeprSettings.Method.OFF).build()))
        .usingRecursiveComparison()
        .isEqualTo(plain);
  }
}
