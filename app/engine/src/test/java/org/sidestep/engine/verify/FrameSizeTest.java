package org.sidestep.engine.verify;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.api.text.Text;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.SwitchTags;

/** The rules here are compiled with no regard to the limits, so that they run into them. */
class FrameSizeTest {
  private static final Fabric TRIANGLE =
      Fabric.conventional(Networks.changed(Networks.ring(3), link -> Networks.sized(link, 10)));
  private static final Program PLAIN = Networks.compile(TRIANGLE);

  /** The link between n1 and n2 is only on the backup paths of the two hosts with jumbo frames. */
  @Test
  void namesABackupLinkThatIsTooSmallForTheLesserOfTwoHosts() {
    Map<SwitchPort, Integer> hosts = Map.of(port(0), 9000, port(1), 8000);
    Fabric fabric = limited(Map.of(TRIANGLE.start(2), 1500), hosts);

    assertThat(Verifier.verify(simulate(fabric, PLAIN), Protection.LINK, 0).ok()).isTrue();
    Verification result = Verifier.verify(simulate(fabric, PLAIN), Protection.LINK, 1);
    assertThat(Text.of(VerifyAnswer.of(result, fabric, Map.of(), List.of(), Optional.empty())))
        .contains("with l0 down: mtu-too-small")
        .contains("Link l1 from n1 has MTU 1500, and a packet of 8000 bytes needs 8000 there.")
        .endsWith("FAILED: 1 violation\n");
  }

  @Test
  void theFabricsTagDoesNotCount() {
    Fabric fabric = limited(Map.of(TRIANGLE.start(0), 1500), Map.of());

    assertThat(Verifier.verify(simulate(fabric, PLAIN), Protection.LINK, 2).ok()).isTrue();
  }

  @Test
  void eachLabelOfAnLspCountsFourBytes() {
    Lsps lsps = new Lsps(TRIANGLE).add(Lsps.spec(1, "n0", "n1"));
    Program program = PLAIN.with(lsps.all(), TRIANGLE, SwitchTags.of(TRIANGLE), Program.empty());
    SimulatedNetwork smallPath =
        simulate(limited(Map.of(TRIANGLE.start(0), 1500), Map.of()), program);
    SimulatedNetwork smallBackup =
        simulate(limited(Map.of(TRIANGLE.start(3), 1503), Map.of()), program);
    LspClaim claim = lsps.claims().get(0);

    assertThat(LspVerifier.verify(smallPath, sized(claim, 1496), true).violations()).isEmpty();
    assertThat(LspVerifier.verify(smallPath, sized(claim, 1500), true).violations())
        .containsExactly(
            "LSP lsp1 loses its largest packets: link l0 from n0 has MTU 1500, and a packet of"
                + " 1500 bytes needs 1504 there");
    assertThat(LspVerifier.verify(smallBackup, sized(claim, 1500), true).violations())
        .singleElement()
        .asString()
        .contains("with link l0 down: link l1 from n2 has MTU 1503");
    assertThat(Verifier.verify(smallPath, Protection.LINK, 1, sized(claim, 1496)).ok()).isTrue();
    assertThat(trace(smallPath, claim, 1496)).isEqualTo(Outcome.DELIVERED);
    assertThat(trace(smallPath, claim, 1500)).isEqualTo(Outcome.MTU_TOO_SMALL);
  }

  @Property(tries = 40, seed = "41")
  void findsJustWhatSingleTracesFind(@ForAll long seed) {
    Random random = new Random(seed);
    Fabric wiring = Fabric.conventional(Networks.random(random, 7));
    Map<SwitchPort, Integer> links = new HashMap<>();
    random
        .ints(3, 0, 2 * wiring.network().linkCount())
        .forEach(arc -> links.put(wiring.start(arc), random.nextBoolean() ? 1500 : 4000));
    Map<SwitchPort, Integer> hosts = new HashMap<>();
    wiring.edgePorts().forEach(port -> hosts.put(port, 1500 + 2000 * random.nextInt(3)));
    SimulatedNetwork network =
        simulate(
            wiring.limitedTo(
                FabricLimits.none().toBuilder().linkMtus(links).hostMtus(hosts).build()),
            Networks.compile(wiring));
    Multiset<Outcome> counted = EnumMultiset.create(Outcome.class);
    for (List<Host> pair : Lists.cartesianProduct(wiring.hosts(), wiring.hosts())) {
      Packet packet = Packet.of(pair.get(0).mac(), pair.get(1).mac(), List.of());
      for (Failure failure :
          Iterables.concat(List.of(Failure.none()), Protection.LINK.failures(wiring.network()))) {
        Outcome outcome =
            network.traceFullSize(pair.get(0).location(), packet, failure, List.of()).outcome();
        counted.add(outcome);
        if (outcome == Outcome.MTU_TOO_SMALL && failure.linkCount() == 0) {
          break;
        }
      }
    }

    assertThat(Verifier.verify(network, Protection.LINK, 1).violationCount())
        .isEqualTo(counted.count(Outcome.MTU_TOO_SMALL));
    assertThat(Verifier.verify(network, Protection.LINK, 2).violationCount())
        .isEqualTo(counted.count(Outcome.MTU_TOO_SMALL));
  }

  private static Outcome trace(SimulatedNetwork network, LspClaim claim, int size) {
    return network
        .traceFullSize(claim.from(), claim.packet(), Failure.none(), sized(claim, size))
        .outcome();
  }

  private static List<LspClaim> sized(LspClaim claim, int size) {
    return List.of(
        LspClaim.of(
            claim.name(),
            claim.from(),
            claim.to(),
            claim.packet(),
            claim.path(),
            claim.rate(),
            claim.exposed(),
            size));
  }

  private static SwitchPort port(int host) {
    return TRIANGLE.hosts().get(host).location();
  }

  private static Fabric limited(Map<SwitchPort, Integer> links, Map<SwitchPort, Integer> hosts) {
    return TRIANGLE.limitedTo(
        FabricLimits.none().toBuilder().linkMtus(links).hostMtus(hosts).build());
  }

  private static SimulatedNetwork simulate(Fabric fabric, Program program) {
    return new SimulatedNetwork(fabric, program.rules(), Set.of());
  }
}
