package org.sidestep.engine.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.PortCounters;

/**
 * What the engine relies on in every {@link Dataplane}. Each host extends this over a stand-in for
 * one connected switch that starts out empty, has ports 1 to 3, and as OpenFlow does rejects a rule
 * that names a group or meter which it lacks, and whose ports 2 and 3 are joined by a cable with an
 * MTU of 1500.
 */
public abstract class DataplaneContract {
  /** The switch that the stand-in must present. */
  protected static final Dpid SWITCH = Dpid.of(1);

  private static final Meter METER = Meter.of(7, 6000, 600);

  private final Fabric ring = Fabric.conventional(Networks.ring(5));

  /** The adapter under test, with the switch connected. The same one throughout a test. */
  protected abstract Dataplane dataplane();

  /** Removes every flow from the switch without telling the adapter. */
  protected abstract void wipeFlows() throws Exception;

  /** Makes the switch reject all further flows, as a full table does. */
  protected abstract void rejectFlows() throws Exception;

  /** Makes the switch refuse all that concerns meters. */
  protected abstract void lackMeters() throws Exception;

  /** Lets a quarter of a second pass for the adapter. */
  protected abstract void passTime() throws Exception;

  /** Disconnects the switch, and returns once the adapter can know it. */
  protected abstract void disconnect() throws Exception;

  /** Connects the switch again with its rules, and returns once the adapter can know it. */
  protected abstract void reconnect() throws Exception;

  @Test
  public void observesTheSwitchAndItsPorts() {
    assertThat(observed().dpid()).isEqualTo(SWITCH);
    assertThat(observed().ports())
        .extracting(ObservedPort::number)
        .containsExactlyInAnyOrder(1, 2, 3);
    assertThat(observed().ports()).allMatch(ObservedPort::up);
  }

  @Test
  public void sendsProbesAndHandsOverOnceWhatIsHeard() throws Exception {
    byte[] probe = ByteBuffer.allocate(60).putShort(12, (short) Protocols.BDDP).array();
    dataplane().emit(SwitchPort.of(SWITCH, 2), new byte[60]);
    dataplane().emit(SwitchPort.of(SWITCH, 2), probe);

    List<PacketIn> heard = new ArrayList<>();
    for (int tries = 0; heard.isEmpty() && tries < 1000; tries++) {
      Thread.sleep(10);
      heard.addAll(dataplane().takeProbes());
    }

    assertThat(heard).extracting(PacketIn::port).containsExactly(SwitchPort.of(SWITCH, 3));
    assertThat(heard.get(0).frame()).isEqualTo(ByteBuffer.wrap(probe));
    assertThat(dataplane().takeProbes()).isEmpty();
  }

  @Test
  public void readsBackExactlyWhatThePipelineEmits() throws Exception {
    SwitchRules wanted = install(Networks.compileWithDetours(ring, new Random(1)));

    assertThat(await(dataplane().installed(SWITCH))).isEqualTo(wanted);
    assertThat(await(dataplane().report(SWITCH))).isEqualTo(SwitchReport.of(wanted, List.of()));
  }

  @Test
  public void followsAReplanAndItsReversal() throws Exception {
    for (Fabric fabric : List.of(ring, Networks.without(ring, "l0"), ring)) {
      SwitchRules wanted = install(Networks.compile(fabric));

      assertThat(await(dataplane().report(SWITCH)).rules()).isEqualTo(wanted);
    }
  }

  @Test
  public void modifiesAGroupWithoutLosingItsFlows() throws Exception {
    SwitchRules before = install(Networks.compile(ring));
    Group group =
        before.groups().values().stream()
            .filter(g -> g.type() == Group.Type.FAST_FAILOVER)
            .findFirst()
            .orElseThrow();
    Changes swap =
        Changes.builder()
            .modify(Group.of(group.id(), group.type(), group.buckets().reverse()))
            .build();

    await(dataplane().apply(SWITCH, swap));

    assertThat(await(dataplane().report(SWITCH)).rules()).isEqualTo(before.after(swap));
  }

  @Test
  public void addsModifiesAndRemovesTheRulesOfLabelSwitching() throws Exception {
    Group turn =
        Group.of(
            9,
            Group.Type.FAST_FAILOVER,
            List.of(
                Bucket.watching(
                    2, List.of(Action.pushMpls(), Action.setMplsLabel(16), Action.output(2))),
                Bucket.watching(
                    3, List.of(Action.popMpls(Protocols.MPLS), Action.outputInPort()))));
    Changes.Builder flows = Changes.builder();
    Changes.Builder removal = Changes.builder();
    labelFlows().forEach(flows::put);
    labelFlows().forEach(removal::remove);
    Meter faster = Meter.of(METER.id(), 0xffff_ffffL, 1);
    SwitchRules wanted = SwitchRules.none();
    for (Changes.Builder step :
        List.of(
            Changes.builder().add(METER).add(turn),
            flows,
            Changes.builder().modify(faster),
            removal,
            Changes.builder().remove(faster).remove(turn))) {
      wanted = wanted.after(step.build());
      await(dataplane().apply(SWITCH, step.build()));

      assertThat(await(dataplane().installed(SWITCH))).isEqualTo(wanted);
      assertThat(await(dataplane().report(SWITCH))).isEqualTo(SwitchReport.of(wanted, List.of()));
    }
  }

  /** Flows with every kind of selector, which use the group 9 and the meter 7. */
  protected static List<Flow> labelFlows() {
    List<Flow> flows = new ArrayList<>();
    Match untagged = Match.of(Field.NO_VLAN, 0).and(Field.IP_DSCP, 46);
    List<Action> push = List.of(Action.pushMpls(), Action.setMplsLabel(0xfffff));
    for (String text :
        List.of(
            "0.0.0.0/0",
            "192.168.0.0/23",
            "255.0.0.1",
            "fd00::/8",
            "fd00::/64",
            "fd00::8000:0:0:0/65",
            "fd00::1")) {
      IpPrefix prefix = IpPrefix.parse(text);
      Match match = untagged.and(Field.ETH_TYPE, prefix.isV6() ? Protocols.IPV6 : Protocols.IPV4);
      for (Field field :
          prefix.isV6()
              ? List.of(Field.IPV6_SRC_HIGH, Field.IPV6_DST_HIGH)
              : List.of(Field.IPV4_SRC, Field.IPV4_DST)) {
        int shift = prefix.isV6() ? 0 : Integer.SIZE;
        match = match.andBits(field, prefix.high() >>> shift, prefix.highMask() >>> shift);
      }
      for (Field field : List.of(Field.IPV6_SRC_LOW, Field.IPV6_DST_LOW)) {
        match = match.andBits(field, prefix.low(), prefix.lowMask());
      }
      flows.add(Flow.of(FlowKey.of(20, 40, match), push).meteredBy(METER.id()).thenTable(41));
    }
    Match labelled = Match.of(Field.ETH_TYPE, Protocols.MPLS).and(Field.MPLS_LABEL, 0xfffff);
    flows.add(Flow.of(FlowKey.of(41, 1, labelled), List.of(Action.setQueue(2), Action.group(9))));
    flows.add(Flow.of(FlowKey.of(41, 2, labelled), List.of(Action.popMpls(Protocols.IPV6))));
    return flows;
  }

  @Test
  public void aSwitchWithoutMetersRefusesThemAndServesTheFabric() throws Exception {
    lackMeters();

    assertThatThrownBy(() -> await(dataplane().apply(SWITCH, Changes.builder().add(METER).build())))
        .hasMessageContaining("meter");
    SwitchRules wanted = install(Networks.compile(ring));
    assertThat(await(dataplane().installed(SWITCH))).isEqualTo(wanted);
    assertThat(await(dataplane().report(SWITCH))).isEqualTo(SwitchReport.of(wanted, List.of()));
  }

  @Test
  public void findsOutWhatALinkCarries() throws Exception {
    SwitchPort from = SwitchPort.of(SWITCH, 2);
    assertThat(await(dataplane().carries(from, SwitchPort.of(SWITCH, 3), 1500))).isTrue();

    CompletableFuture<Boolean> tooLarge = dataplane().carries(from, SwitchPort.of(SWITCH, 3), 1501);
    CompletableFuture<Boolean> elsewhere =
        dataplane().carries(from, SwitchPort.of(SWITCH, 1), 1500);
    for (int quarters = 0; quarters < 6; quarters++) {
      passTime();
    }
    assertThat(List.of(await(tooLarge), await(elsewhere))).containsOnly(false);

    disconnect();
    assertThatThrownBy(() -> await(dataplane().carries(from, SwitchPort.of(SWITCH, 3), 1500)))
        .isInstanceOf(ExecutionException.class);
  }

  @Test
  public void removesEverything() throws Exception {
    apply(UpdateOrder.removal(Map.of(SWITCH, install(Networks.compile(ring)))));

    assertThat(await(dataplane().report(SWITCH)).rules()).isEqualTo(SwitchRules.none());
  }

  @Test
  public void reportsWhatTheSwitchHoldsRatherThanWhatWasSent() throws Exception {
    install(Networks.compile(ring));
    wipeFlows();

    assertThat(await(dataplane().report(SWITCH)).rules().flows()).isEmpty();
  }

  @Test
  public void readsTheCountersOfEachPortAndOfOneTablesFlows() throws Exception {
    SwitchRules rules = install(Networks.compileWithDetours(ring, new Random(1)));
    PortCounters first = await(dataplane().portCounters(SWITCH));

    assertThat(first.ports()).containsOnlyKeys(1, 2, 3);
    assertThat(await(dataplane().portCounters(SWITCH)).time()).isGreaterThanOrEqualTo(first.time());
    assertThat(await(dataplane().flowCounters(SWITCH, Detours.sliceTable())).bytes().keySet())
        .isNotEmpty()
        .isEqualTo(Sets.filter(rules.flows().keySet(), key -> key.table() == Detours.sliceTable()));
  }

  @Test
  public void failsAChangeThatTheSwitchRejects() throws Exception {
    rejectFlows();
    Changes changes = Changes.builder().put(Flows.discovery().get(0)).build();

    assertThatThrownBy(() -> await(dataplane().apply(SWITCH, changes)))
        .isInstanceOf(ExecutionException.class);
  }

  @Test
  public void failsCallsToASwitchThatIsGone() throws Exception {
    disconnect();
    Changes changes = Changes.builder().put(Flows.discovery().get(0)).build();

    assertThat(dataplane().observe().switches()).isEmpty();
    assertThatThrownBy(() -> await(dataplane().apply(SWITCH, changes)))
        .isInstanceOf(ExecutionException.class);
    assertThatThrownBy(() -> await(dataplane().report(SWITCH)))
        .isInstanceOf(ExecutionException.class);
  }

  @Test
  public void tellsOneConnectionFromTheNextAndKeepsTheRules() throws Exception {
    SwitchRules wanted = install(Networks.compile(ring));
    long first = observed().connection();
    disconnect();
    reconnect();

    assertThat(observed().connection()).isNotEqualTo(first);
    assertThat(await(dataplane().installed(SWITCH))).isEqualTo(wanted);
  }

  private ObservedSwitch observed() {
    return Iterables.getOnlyElement(dataplane().observe().switches());
  }

  private SwitchRules install(Program program) throws Exception {
    apply(UpdateOrder.steps(Map.of(SWITCH, await(dataplane().installed(SWITCH))), program));
    return program.rules().get(SWITCH);
  }

  private void apply(List<Step> steps) throws Exception {
    for (Step step : steps) {
      if (step.changes().containsKey(SWITCH)) {
        await(dataplane().apply(SWITCH, step.changes().get(SWITCH)));
      }
    }
  }

  private static <T> T await(CompletableFuture<T> future) throws Exception {
    return future.get(20, TimeUnit.SECONDS);
  }
}
