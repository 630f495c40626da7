package org.sidestep.engine.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.model.EdgeRule;
import org.sidestep.engine.model.EdgeRule.Verdict;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

/** A ring with two LSPs, for UDP to the ports 7 and 9, where all UDP but that to 7 is denied. */
class EdgePolicyTest {
  private static final Fabric OPEN = Fabric.conventional(Networks.ring(5));
  private static final Host SENDER = OPEN.hosts().get(0);
  private static final Match IP = Match.of(Field.ETH_TYPE, Protocols.IPV4);
  private static final Match UDP = IP.and(Field.IP_PROTO, Protocols.UDP);
  private static final Match SOLICITATION =
      Match.of(Field.ETH_TYPE, Protocols.IPV6)
          .and(Field.IP_PROTO, Protocols.ICMPV6)
          .and(Field.ICMPV6_TYPE, 133);
  private static final EdgePolicy POLICY =
      EdgePolicy.everywhere(
          List.of(
              EdgeRule.of(1, UDP, Verdict.DENY),
              EdgeRule.of(2, UDP.and(Field.L4_DST, 7), Verdict.FORWARD),
              EdgeRule.of(3, UDP.and(Field.L4_DST, 67), Verdict.TRAP),
              EdgeRule.of(4, SOLICITATION, Verdict.COPY)));
  private static final Fabric GUARDED =
      OPEN.limitedTo(FabricLimits.none().toBuilder().edgePolicy(POLICY).build());

  private final Lsps lsps =
      new Lsps(OPEN).add(Lsps.spec(7, "n0", "n2")).add(Lsps.spec(9, "n0", "n2"));
  private final Map<Dpid, SwitchRules> rules = new HashMap<>(compile(GUARDED).rules());

  @Test
  void deniedAndTrappedPacketsAreNoViolationOnLspsOrOff() {
    Verification result = verify();
    LspVerifier.Result onLsps = LspVerifier.verify(network(), lsps.claims(), true);

    assertThat(result.ok()).isTrue();
    assertThat(List.of(Outcome.DELIVERED, Outcome.DENIED, Outcome.TRAPPED))
        .allMatch(outcome -> result.outcomes().get(outcome) > 0);
    assertThat(onLsps.checked()).isEqualTo(2);
    assertThat(onLsps.violations()).isEmpty();
    assertThat(List.of(7, 9, 67))
        .map(port -> trace(network(), SENDER.mac(), udp(port)).outcome())
        .containsExactly(Outcome.DELIVERED, Outcome.DENIED, Outcome.TRAPPED);
    assertThat(trace(network(), SENDER.mac(), udp(7)).hops().get(1).packet().labels()).hasSize(1);
  }

  @Test
  void anotherDropThatSwallowsTheDeniedPacketsTooIsStillAViolation() {
    Flow drop = Flow.of(FlowKey.of(0, 46_000, UDP), List.of());
    rules.compute(OPEN.dpid(3), (dpid, held) -> held.after(Changes.builder().put(drop).build()));

    assertThat(verify().violations())
        .isNotEmpty()
        .allMatch(trace -> trace.outcome() == Outcome.BLACK_HOLE)
        .allMatch(trace -> trace.hops().get(0).packet().header(Field.L4_DST) == 7);
  }

  @Test
  void aDenialThatASwitchDoesNotEnforceIsAViolation() {
    rules.put(OPEN.dpid(3), compile(OPEN).rules().get(OPEN.dpid(3)));

    assertThat(verify().violations())
        .isNotEmpty()
        .allMatch(trace -> trace.outcome() == Outcome.MISDELIVERED)
        .allMatch(trace -> trace.path().get(0).equals("n3"));
  }

  @Test
  void theControllerGetsARequestedPacketOnceWhetherOrNotItKnowsTheSource() {
    Transport solicitation = Transport.of(Protocols.IPV6, Protocols.ICMPV6, 133, 0);
    for (Mac source : List.of(SENDER.mac(), Mac.of(0x77))) {
      for (Transport requested : List.of(udp(67), solicitation)) {
        assertThat(trace(network(), source, requested).hops())
            .flatMap(Hop::flows)
            .flatMap(Flow::actions)
            .containsOnlyOnce(Action.outputController());
      }
      assertThat(trace(network(), source, solicitation).outcome()).isEqualTo(Outcome.DELIVERED);
    }
  }

  @Test
  void allowedPacketsKeepTheirLspWhileThePolicyComesAndGoes() {
    Map<Dpid, SwitchRules> held = new HashMap<>(compile(OPEN).rules());
    for (Fabric wanted : List.of(GUARDED, OPEN)) {
      List<Step> steps = UpdateOrder.steps(held, compile(wanted));
      assertThat(steps).isNotEmpty();
      for (Step step : steps) {
        step.changes().forEach((dpid, changes) -> held.put(dpid, held.get(dpid).after(changes)));
        Trace trace = trace(new SimulatedNetwork(OPEN, held, Set.of()), SENDER.mac(), udp(7));

        assertThat(trace.outcome()).isEqualTo(Outcome.DELIVERED);
        assertThat(trace.hops().get(1).packet().labels()).hasSize(1);
      }
    }
  }

  private Program compile(Fabric fabric) {
    return Networks.compile(fabric)
        .with(lsps.all(), fabric, SwitchTags.of(fabric), Program.empty());
  }

  private SimulatedNetwork network() {
    return new SimulatedNetwork(GUARDED, rules, Set.of());
  }

  private Verification verify() {
    return Verifier.verify(network(), Protection.LINK, 1, lsps.claims());
  }

  private static Transport udp(int port) {
    return Transport.of(Protocols.IPV4, Protocols.UDP, 68, port)
        .between(IpPrefix.parse("10.0.0.1"), IpPrefix.parse("11.0.0.1"), 0);
  }

  private static Trace trace(SimulatedNetwork network, Mac source, Transport transport) {
    Packet packet = Packet.of(source, OPEN.hosts().get(2).mac(), List.of(), transport);
    return network.trace(SENDER.location(), packet, Set.of());
  }
}
