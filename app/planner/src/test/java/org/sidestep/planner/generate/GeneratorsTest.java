package org.sidestep.planner.generate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Network;

class GeneratorsTest {
  @ParameterizedTest
  @EnumSource(GrowthModel.class)
  void growsSimpleGraphsWithoutBridges(GrowthModel model) {
    for (int nodes = 3; nodes < 60; nodes++) {
      Network network = model.grow(nodes, new Random(nodes));
      assertThat(network).isEqualTo(model.grow(nodes, new Random(nodes)));
      assertThat(network.linkCount()).isBetween(2 * nodes - 3, 2 * nodes);
      assertThat(Components.of(network).count()).isEqualTo(1);
      assertThat(Bridges.of(network).cardinality()).isZero();
      assertThat(network.links())
          .extracting(link -> Set.of(link.source(), link.target()))
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void onlyPreferentialAttachmentGrowsHubs() {
    Network waxman = GrowthModel.WAXMAN.grow(2000, new Random(1));
    Network preferential = GrowthModel.BARABASI_ALBERT.grow(2000, new Random(1));
    assertThat(waxman.linkCount()).isEqualTo(4000);
    assertThat(preferential.linkCount()).isEqualTo(3997);
    assertThat(IntStream.range(0, 2000).map(waxman::degree).max().orElseThrow()).isLessThan(40);
    assertThat(IntStream.range(0, 2000).map(preferential::degree).max().orElseThrow())
        .isGreaterThan(60);
  }

  @Test
  void thinningReachesItsTargetButMakesNoBridge() {
    Network dense = GrowthModel.WAXMAN.grow(50, new Random(1));
    assertThat(Variations.thinned(dense, 70, new Random(2)).linkCount()).isEqualTo(70);
    Network thinnest = Variations.thinned(dense, 0, new Random(2));
    assertThat(dense.links()).containsAll(thinnest.links());
    assertThat(Bridges.of(thinnest).cardinality()).isZero();
    assertThat(Components.of(thinnest).count()).isEqualTo(1);
  }

  @Test
  void randomCostsCoverTheirRange() {
    Network network =
        Variations.withRandomCosts(GrowthModel.WAXMAN.grow(50, new Random(1)), 3, 5, new Random(2));
    assertThat(network.links()).allMatch(link -> link.forward().equals(link.reverse()));
    assertThat(network.links())
        .extracting(link -> link.forward().cost())
        .containsOnly(3.0, 4.0, 5.0);
  }
}
