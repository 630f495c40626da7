package org.sidestep.planner.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

class GravityTest {
  private final List<String> warnings = new ArrayList<>();

  /** What a, b, c and a lone node send to a, on the path a-b-c with 1 Mb/s on its first link. */
  private double[] towardsA(Optional<String> secondCapacity, String total) {
    Network.Builder builder = Network.builder();
    List.of("a", "b", "c", "alone").forEach(id -> builder.add(Node.named(id)));
    Network network =
        builder.add(link("a", "b", Optional.of("1M"))).add(link("b", "c", secondCapacity)).build();
    return Gravity.demands(network, Bandwidth.parse(total), warnings::add)
        .byDestination(network)[0];
  }

  private static Link link(String a, String b, Optional<String> capacity) {
    return Link.builder(a + b, a, b).both(Direction.of(1, capacity.map(Bandwidth::parse))).build();
  }

  /** The sizes 1, 4 and 3 give the products 4, 3 and 12, each in two directions. */
  @Test
  void sharesTheTotalByCapacity() {
    assertThat(towardsA(Optional.of("3M"), "38"))
        .containsExactly(new double[] {0, 4, 3, 0}, within(1e-9));
    assertThat(warnings).isEmpty();
  }

  @Test
  void countsLinksWhereACapacityIsUnknown() {
    assertThat(towardsA(Optional.empty(), "10"))
        .containsExactly(new double[] {0, 2, 1, 0}, within(1e-9));
    assertThat(warnings).singleElement().asString().contains("number of links");
  }
}
