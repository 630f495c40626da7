package org.sidestep.planner.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.balance.Problems;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Network;

class BaselinesTest {
  /** Of a destination's four hops, only the first of the opposite node has an equal twin. */
  @Test
  void aSquareHasAlternatesOnlyAtTheFarCorner() {
    assertThat(Alternates.equalCost(Networks.ring(4)).survivability()).isEqualTo(0.25);
    assertThat(Alternates.loopFree(Networks.ring(4), new int[] {1, 1, 1, 1}).survivability())
        .isEqualTo(0.25);
  }

  @Test
  void aTriangleHasLoopFreeAlternatesButNoEqualOnes() {
    assertThat(Alternates.equalCost(Networks.ring(3)).survivability()).isZero();
    assertThat(Alternates.loopFree(Networks.ring(3), new int[] {1, 1, 1}).survivability()).isOne();
  }

  @Test
  void annealingImprovesOnTheWeightsThatItStartsFrom() {
    Network nsfnet = Problems.nsfnet();
    assertThat(Alternates.loopFree(nsfnet, new Random(1), 300).survivability())
        .isGreaterThan(Alternates.loopFree(nsfnet, new Random(1), 0).survivability());
  }

  @Test
  void ecmpSplitsAtEachNodeAndNotByPath() {
    Network shape = Networks.of(4, 0, 1, 0, 2, 1, 3, 1, 3, 2, 3);
    Network.Builder network = Network.builder();
    shape.nodes().forEach(network::add);
    Direction direction = Direction.of(1, Optional.of(Bandwidth.parse("8")));
    shape.links().forEach(link -> network.add(link.toBuilder().both(direction).build()));
    Ecmp ecmp = new Ecmp(network.build(), Demands.of(List.of(Demand.of("n0", "n3", 4))));
    assertThat(ecmp.peak(Network.NONE)).isEqualTo(0.25);
    assertThat(ecmp.peak(2)).isEqualTo(0.25);
    assertThat(ecmp.worstPeak()).isEqualTo(0.5);
  }
}
