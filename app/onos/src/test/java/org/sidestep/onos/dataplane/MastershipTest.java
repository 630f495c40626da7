package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sidestep.onos.dataplane.FakeNodes.SWITCH;
import static org.sidestep.onos.dataplane.FakeNodes.WANTED;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.Networks;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/** A programmed switch, while ONOS restarts and while masters and leaders change. */
class MastershipTest {
  private final FakeNodes nodes = new FakeNodes();
  private final FakeOnos onos = nodes.onos;
  private final FakeSwitch fake = onos.onosSwitch;
  private final OnosDataplane dataplane = nodes.dataplane;

  @BeforeEach
  void program() {
    onos.treatUnknownFlows(UnknownFlows.LEFT_TO_SIDESTEP);
    nodes.converge();
    fake.writes.set(0);
  }

  @AfterEach
  void stop() {
    nodes.close();
  }

  @Test
  void flowsThatARestartedOnosHasForgottenAreRecordedAndNotSent() {
    fake.storedFlows.clear();
    onos.setConnected(true);
    nodes.handOver(FakeOnos.LOCAL);

    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);
    assertThat(fake.storedFlows).hasSameSizeAs(WANTED.flows());
    assertThat(fake.writes).hasValue(0);
  }

  @Test
  void aNewMastersOldRecordUndoesNothing() {
    Map<FlowRule, FlowEntry> old = Map.copyOf(fake.storedFlows);
    Program next = Networks.compile(Networks.without(FakeNodes.RING, "l0"));
    nodes.install(next);
    fake.writes.set(0);
    fake.storedFlows.clear();
    fake.storedFlows.putAll(old);

    nodes.handOver(FakeOnos.OTHER);
    fake.reconcileFlows();

    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(next.rules().get(SWITCH));
    assertThat(fake.writes).hasValue(0);
  }

  @Test
  void onosMayWriteEveryFlowButSidesteps() {
    OFFlowMod.Builder restored = WireForms.OF.buildFlowAdd().setXid(7);
    long ours = fake.storedFlows.keySet().iterator().next().id().value();

    assertThat(onos.listener().permits(Dpid.of(1), restored.setCookie(U64.of(ours)).build()))
        .isFalse();
    assertThat(onos.listener().permits(Dpid.of(1), restored.setCookie(U64.of(1L << 48)).build()))
        .isTrue();
  }

  @Test
  void theRecordStaysIfOnosWouldDeleteWhatItLacks() {
    onos.treatUnknownFlows(UnknownFlows.DELETED_BY_ONOS);

    nodes.handOver(FakeOnos.OTHER);

    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);
  }

  @Test
  void aNewMasterCanRemoveAFlowAtOnce() {
    Changes removal = Changes.builder().remove(Flows.discovery().get(0)).build();
    nodes.handOver(FakeOnos.OTHER);

    dataplane.apply(SWITCH, removal).join();

    assertThat(dataplane.report(SWITCH).join().rules()).isEqualTo(WANTED.after(removal));
  }

  @Test
  void theEngineSeesNoGapWhileAMasterIsReplaced() {
    Observation before = dataplane.observe();
    nodes.handOver(FakeOnos.LOCAL);
    nodes.handOver(FakeOnos.OTHER);
    nodes.loseMaster();
    CompletableFuture<SwitchRules> unanswered = dataplane.installed(SWITCH);
    nodes.tick(Duration.ofSeconds(10));
    assertThat(dataplane.observe()).isEqualTo(before);

    nodes.handOver(FakeOnos.LOCAL);

    assertThat(dataplane.observe()).isEqualTo(before);
    assertThat(unanswered).isCompletedExceptionally();
    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);
  }

  @Test
  void aSwitchThatNoNodeTakesOverIsGivenUp() {
    nodes.loseMaster();
    nodes.tick(Duration.ofSeconds(31));

    assertThat(dataplane.observe().switches()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "other"})
  void aDeposedLeaderWritesNothing(String master) {
    nodes.handOver(NodeId.nodeId(master));
    dataplane.installed(SWITCH).join();
    Meter meter = Meter.of(7, 6000, 600);
    Flow dropping = Flow.of(Flows.discovery().get(0).key(), List.of());
    dataplane.apply(SWITCH, Changes.builder().add(meter).build()).join();
    nodes.fence = term -> false;

    for (Changes.Builder step :
        List.of(
            Changes.builder().add(Meter.of(8, 1, 1)).put(dropping),
            Changes.builder().remove(meter),
            Changes.builder().modify(Meter.of(7, 1, 1)),
            Changes.builder().remove(WANTED.groups().values().iterator().next()))) {
      assertThatThrownBy(dataplane.apply(SWITCH, step.build())::join)
          .hasRootCauseMessage("another ONOS node has taken over");
    }
    fake.heldFlows.clear();
    assertThatThrownBy(dataplane.installed(SWITCH)::join).hasMessageContaining("taken over");

    assertThat(fake.writes).hasValue(0);
    assertThat(onos.meters.stored.values()).map(FromOnos::meter).containsExactly(meter);
  }

  @Test
  void anAuditThatFindsNothingNewListsNoStoreOfAllSwitches() {
    dataplane.installed(SWITCH).join();
    onos.meters.listings.set(0);

    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);

    assertThat(onos.meters.listings).hasValue(0);
  }
}
