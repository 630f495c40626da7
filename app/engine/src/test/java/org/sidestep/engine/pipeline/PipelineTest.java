package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.Verifier;
import org.sidestep.engine.verify.VlanTag;

class PipelineTest {
  @Property(tries = 100, seed = "5")
  void survivesOneFailureAndNeverLoopsUnderTwo(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Networks.random(random, 12));

    assertThat(Verifier.verify(simulate(fabric), Protection.LINK, 2).violations()).isEmpty();
  }

  @Property(tries = 40, seed = "6")
  void floodsReachEachEdgePortOnceUnderAnyFailure(@ForAll long seed) {
    Fabric fabric = Fabric.conventional(Networks.random(new Random(seed), 9));
    SimulatedNetwork network = simulate(fabric);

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
    SimulatedNetwork network = simulate(ring);
    Host from = ring.hosts().get(2);

    for (int pcp = 0; pcp < 8; pcp++) {
      Packet packet = Packet.of(from.mac(), ring.hosts().get(0).mac(), List.of(VlanTag.of(4, pcp)));
      Trace trace = network.trace(from.location(), packet, Set.of(0));

      assertThat(trace.outcome()).isEqualTo(Outcome.DELIVERED);
      assertThat(trace.path()).containsExactly("n2", "n1", "n2", "n3", "n4", "n0");
    }
  }

  @Test
  void aDetouredPacketKeepsToTheLowQueueUntilItsLimit() {
    // Both switches detour everything to each other for as long as they may.
    Fabric triangle = Fabric.conventional(Networks.ring(3));
    RoutingTables tables = Sbr.tables(triangle.network());
    Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> slices = new HashMap<>();
    for (int node = 0; node < 2; node++) {
      slices.put(
          triangle.dpid(node),
          Map.of(NextHops.of(triangle, tables, node, 2), Map.of(Slice.rest(), true)));
    }
    Host from = triangle.hosts().get(0);
    Packet packet = Packet.of(from.mac(), triangle.hosts().get(2).mac(), List.of());
    for (int limit = 1; limit <= 3; limit++) {
      Program program =
          Pipeline.compile(triangle, tables, SwitchTags.of(triangle), Detours.of(limit, slices));
      SimulatedNetwork network = new SimulatedNetwork(triangle, program.rules(), Set.of());
      Trace trace = network.trace(from.location(), packet, Set.of());

      assertThat(trace.outcome()).isEqualTo(Outcome.DELIVERED);
      assertThat(trace.path()).hasSize(2 + limit);
      assertThat(trace.hops().subList(0, 1 + limit))
          .allMatch(hop -> hop.outputs().get(0).queue() == Encoding.DETOUR_QUEUE);
    }
  }

  @Test
  void flowsThatStayOnThePrimaryAsTheirDetourIsDownKeepTheNormalQueue() {
    Fabric triangle = Fabric.conventional(Networks.ring(3));
    RoutingTables tables = Sbr.tables(triangle.network());
    Detours everything =
        Detours.of(
            Encoding.MAX_DETOURS,
            Map.of(
                triangle.dpid(0),
                Map.of(NextHops.of(triangle, tables, 0, 2), Map.of(Slice.rest(), true))));
    Program program = Pipeline.compile(triangle, tables, SwitchTags.of(triangle), everything);
    SimulatedNetwork network = new SimulatedNetwork(triangle, program.rules(), Set.of());
    Host from = triangle.hosts().get(0);
    Packet packet = Packet.of(from.mac(), triangle.hosts().get(2).mac(), List.of());

    Trace detoured = network.trace(from.location(), packet, Set.of());
    Trace stayed = network.trace(from.location(), packet, Set.of(0));

    assertThat(detoured.path()).containsExactly("n0", "n1", "n2");
    assertThat(detoured.hops().get(0).outputs())
        .extracting(Hop.Output::queue)
        .containsExactly(Encoding.DETOUR_QUEUE);
    assertThat(stayed.path()).containsExactly("n0", "n2");
    assertThat(stayed.hops().get(0).outputs()).extracting(Hop.Output::queue).containsExactly(0);
  }

  @Property(tries = 40, seed = "13")
  void noFailurePutsAPacketInTheLowQueueBeforeItHasBeenDetoured(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Networks.random(random, 7));
    SimulatedNetwork network =
        new SimulatedNetwork(fabric, Networks.compileWithDetours(fabric, random).rules(), Set.of());
    Transport flow = Transport.of(Protocols.IPV4, Protocols.TCP, random.nextInt(32), 80);

    for (List<Host> pair : Lists.cartesianProduct(fabric.hosts(), fabric.hosts())) {
      Packet packet = Packet.of(pair.get(0).mac(), pair.get(1).mac(), List.of(), flow);
      for (int link = 0; link < fabric.network().linkCount(); link++) {
        boolean detoured = false;
        for (Hop hop : network.trace(pair.get(0).location(), packet, Set.of(link)).hops()) {
          for (Hop.Output output : hop.outputs()) {
            boolean marked =
                output.tags().stream().anyMatch(tag -> tag.pcp() > Encoding.FAILED_OVER);
            detoured |= marked;
            if (marked || !detoured) {
              assertThat(output.queue()).isEqualTo(marked ? Encoding.DETOUR_QUEUE : 0);
            }
          }
        }
      }
    }
  }

  @Property(tries = 60, seed = "12")
  void detoursSurviveOneFailureAndNeverLoopUnderTwo(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric fabric = Fabric.conventional(Networks.random(random, 8));
    Program program = Networks.compileWithDetours(fabric, random);

    assertThat(
            Verifier.verify(
                    new SimulatedNetwork(fabric, program.rules(), Set.of()), Protection.LINK, 2)
                .violations())
        .isEmpty();
  }

  @Test
  void trafficThatFailsOverKeepsItsPriority() {
    Fabric ring = Fabric.conventional(Networks.ring(5));
    SimulatedNetwork network =
        new SimulatedNetwork(
            ring, Networks.compileWithDetours(ring, new Random(1)).rules(), Set.of());
    Host from = ring.hosts().get(0);
    Packet packet =
        Packet.of(
            from.mac(),
            ring.hosts().get(2).mac(),
            List.of(),
            Transport.of(Protocols.IPV4, Protocols.TCP, 8, 80));

    Trace trace = network.trace(from.location(), packet, Set.of(1));

    assertThat(trace.path()).containsExactly("n0", "n1", "n0", "n4", "n3", "n2");
    assertThat(trace.hops()).allMatch(hop -> hop.outputs().get(0).queue() == 0);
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
        Networks.compile(new Fabric(ring.network(), ports, List.of(), List.of()))
            .rules()
            .get(Dpid.of(3));
    SwitchRules busy =
        Networks.compile(new Fabric(ring.network(), ports, List.of(edge), many))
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

    assertThat(Networks.compile(fabric).rules().get(Dpid.of(1)).groups().values())
        .allMatch(group -> group.buckets().size() <= 512);
    assertThat(
            simulate(fabric)
                .trace(ports.get(0), Packet.of(Mac.of(2), Mac.broadcast(), List.of()), Set.of())
                .outcome())
        .isEqualTo(Outcome.DELIVERED);
  }

  @Test
  void refusesMoreSwitchesThanTags() {
    Fabric fabric = Fabric.conventional(Networks.of(Encoding.MAX_SWITCHES + 1));

    assertThatThrownBy(() -> Networks.compile(fabric))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("2046");
  }

  private static SimulatedNetwork simulate(Fabric fabric) {
    return new SimulatedNetwork(fabric, Networks.compile(fabric).rules(), Set.of());
  }
}
