package org.sidestep.engine.control;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.Risks;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.protect.Protector;

class PlanChangeTest {
  /** The trees of one plan have nothing in common with those of the last. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void noPacketIsLostBetweenAnyTwoPlansAndProtections(int seed) {
    Random random = new Random(seed);
    FakeNetwork network = new FakeNetwork(Risks.random(random, 7));
    network.run(2000);
    network.afterChange = () -> assertThat(network.verify(0).violations()).isEmpty();

    for (int round = 0; round < 3; round++) {
      Protection protection = Protection.values()[random.nextInt(3)];
      RoutingTables tables =
          Protector.protect(Risks.oddTables(network.wiring.network(), random), protection);
      CompletableFuture<Boolean> installed =
          network.controller.plans().apply(SavedPlan.of(network.wiring, tables, "nlb"));

      assertThat(network.run(1000).state()).isEqualTo(Snapshot.State.CONVERGED);
      assertThat(installed).isCompletedWithValue(true);
      assertThat(network.verify(protection, 1).violations()).isEmpty();
    }
  }
}
