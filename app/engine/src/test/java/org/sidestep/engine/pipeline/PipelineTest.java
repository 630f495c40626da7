package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Verifier;
import org.sidestep.engine.verify.VlanTag;

class PipelineTest {
  @Property(tries = 100, seed = "5")
  void survivesOneFailureAndNeverLoopsUnderTwo(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Networks.random(random, 12));

    assertThat(Verifier.verify(simulate(fabric, 1 + random.nextInt(3)), 2).violations()).isEmpty();
  }

  @Property(tries = 40, seed = "6")
  void floodsReachEachEdgePortOnceUnderAnyFailure(@ForAll long seed) {
    Fabric fabric = Fabric.conventional(Networks.random(new Random(seed), 9));
    SimulatedNetwork network = simulate(fabric, 1);

    for (Host host : fabric.hosts()) {
      for (int link = 0; link < fabric.network().linkCount(); link++) {
        for (Mac to : List.of(Mac.broadcast(), Mac.of(0x0a00_0000_0099L))) {
          Trace trace =
              network.trace(host.location(), Packet.of(host.mac(), to, List.of()), Set.of(link));
          assertThat(trace.outcome()).isEqualTo(Outcome.DELIVERED);
        }
      }
    }
  }

  @Test
  void aHostsOwnTagArrivesIntactAndSteersNothing() {
    Fabric ring = Fabric.conventional(Networks.ring(5));
    SimulatedNetwork network = simulate(ring, 1);
    Host from = ring.hosts().get(2);

    for (int pcp = 0; pcp < 8; pcp++) {
      Packet packet = Packet.of(from.mac(), ring.hosts().get(0).mac(), List.of(VlanTag.of(4, pcp)));
      Trace trace = network.trace(from.location(), packet, Set.of(0));

      assertThat(trace.outcome()).isEqualTo(Outcome.DELIVERED);
      assertThat(trace.path()).containsExactly("n2", "n1", "n2", "n3", "n4", "n0");
    }
  }

  @Test
  void aHigherFailoverLimitSavesMorePacketsFromTwoFailures() {
    Fabric twoDoubleLinks = Fabric.conventional(Networks.of(3, 0, 1, 0, 1, 1, 2, 1, 2));

    assertThat(Verifier.verify(simulate(twoDoubleLinks, 1), 2).outcomes())
        .containsEntry(Outcome.BLACK_HOLE, 2L);
    assertThat(Verifier.verify(simulate(twoDoubleLinks, 2), 2).outcomes())
        .containsEntry(Outcome.BLACK_HOLE, 0L);
  }

  @Test
  void aTransitSwitchsRulesDoNotDependOnTheHosts() {
    Fabric ring = Fabric.conventional(Networks.ring(5));
    List<Integer> ports = IntStream.range(0, 10).mapToObj(ring::port).collect(toImmutableList());
    SwitchPort edge = ring.hosts().get(0).location();
    List<Host> many =
        LongStream.range(1, 500)
            .mapToObj(mac -> Host.of(Mac.of(mac), edge, List.of()))
            .collect(toImmutableList());

    SwitchRules bare =
        Networks.compile(new Fabric(ring.network(), ports, List.of(), List.of()), 1)
            .rules()
            .get(Dpid.of(3));
    SwitchRules busy =
        Networks.compile(new Fabric(ring.network(), ports, List.of(edge), many), 1)
            .rules()
            .get(Dpid.of(3));

    assertThat(busy).isEqualTo(bare);
  }

  @Test
  void aFloodToManyPortsIsSplitIntoGroupsThatFitAMessage() {
    Network one = Fabric.conventional(Networks.of(1)).network();
    List<SwitchPort> ports =
        IntStream.rangeClosed(1, 1500)
            .mapToObj(port -> SwitchPort.of(Dpid.of(1), port))
            .collect(toImmutableList());
    Fabric fabric = new Fabric(one, List.of(), ports, List.of());

    assertThat(Networks.compile(fabric, 1).rules().get(Dpid.of(1)).groups().values())
        .allMatch(group -> group.buckets().size() <= 512);
    assertThat(
            simulate(fabric, 1)
                .trace(ports.get(0), Packet.of(Mac.of(2), Mac.broadcast(), List.of()), Set.of())
                .outcome())
        .isEqualTo(Outcome.DELIVERED);
  }

  @Test
  void refusesMoreSwitchesThanTags() {
    Fabric fabric = Fabric.conventional(Networks.of(Encoding.MAX_SWITCHES + 1));

    assertThatThrownBy(() -> Networks.compile(fabric, 1))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("2046");
  }

  private static SimulatedNetwork simulate(Fabric fabric, int maxFailovers) {
    return new SimulatedNetwork(fabric, Networks.compile(fabric, maxFailovers).rules(), Set.of());
  }
}
