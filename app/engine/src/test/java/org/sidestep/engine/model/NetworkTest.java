package org.sidestep.engine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.BitSet;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;

class NetworkTest {
  @Property(tries = 200, seed = "1")
  void aBridgeIsALinkWhoseLossSplitsAComponent(@ForAll long seed) {
    Network network = Networks.random(new Random(seed), 14);
    BitSet bridges = Bridges.of(network);

    for (int link = 0; link < network.linkCount(); link++) {
      int lost = link;
      assertThat(bridges.get(link))
          .isEqualTo(
              Components.without(network, l -> l == lost).count() > Components.of(network).count());
    }
  }

  @Test
  void aParallelPairIsNoBridge() {
    Network network = Networks.of(4, 0, 1, 0, 1, 1, 2);

    assertThat(Bridges.of(network).stream()).containsExactly(2);
    assertThat(Components.of(network).count()).isEqualTo(2);
  }

  @Test
  void refusesContradictions() {
    Network.Builder network =
        Network.builder().add(Node.builder("a").dpid(Dpid.of(1)).build()).add(Node.named("b"));
    network.add(Link.builder("l", "a", "b").build());

    assertThatThrownBy(() -> network.add(Node.named("a"))).hasMessage("node id 'a' is used twice");
    assertThatThrownBy(() -> network.add(Node.builder("c").dpid(Dpid.of(1)).build()))
        .hasMessageContaining("same dpid");
    assertThatThrownBy(() -> network.add(Link.builder("l", "b", "a").build()))
        .hasMessage("link id 'l' is used twice");
    assertThatThrownBy(() -> network.add(Link.builder("m", "a", "z").build()))
        .hasMessageContaining("unknown node 'z'");
    assertThatThrownBy(() -> network.add(Link.builder("m", "a", "a").build()))
        .hasMessageContaining("to itself");
    assertThatThrownBy(() -> Direction.of(0, Optional.empty()))
        .isInstanceOf(InvalidInputException.class);
  }

  @Test
  void conventionalWiringKeepsDeclaredDatapathIdsAndAvoidsThem() {
    Network network =
        Network.builder()
            .add(Node.named("a"))
            .add(Node.builder("b").dpid(Dpid.of(1)).build())
            .add(Node.named("c"))
            .build();

    assertThat(Fabric.conventional(network).network().nodes())
        .extracting(node -> node.dpid().orElseThrow().value())
        .containsExactly(2L, 1L, 3L);
  }
}
