package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.DataplaneContract;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.openflow.MeterCodec;

class OnosDataplaneTest extends DataplaneContract {
  private static final SwitchRules WANTED = FakeNodes.WANTED;

  final FakeNodes nodes = new FakeNodes();

  private final FakeOnos onos = nodes.onos;
  private final FakeSwitch fake = onos.onosSwitch;
  private final OnosDataplane dataplane = nodes.dataplane;

  private ApplicationId foreignApp = FakeOnos.CORE;

  @AfterEach
  void stop() {
    nodes.close();
  }

  @Override
  protected Dataplane dataplane() {
    return dataplane;
  }

  @Override
  protected void wipeFlows() {
    fake.heldFlows.clear();
  }

  @Override
  protected void rejectFlows() {
    fake.rejectsFlows = true;
  }

  @Override
  protected void lackMeters() {
    onos.meters.supported = false;
  }

  @Override
  protected void passTime() {
    nodes.tick(Duration.ofMillis(250));
  }

  @Override
  protected void disconnect() {
    onos.setConnected(false);
    nodes.tick(Duration.ZERO);
  }

  @Override
  protected void reconnect() {
    onos.setConnected(true);
    nodes.tick(Duration.ZERO);
  }

  @Test
  void sendsEachRuleOnceAndNothingOnAnAudit() {
    converge();
    converge();
    dataplane.report(SWITCH).join();
    dataplane.flowCounters(SWITCH, Detours.sliceTable()).join();
    pollOnceQuiet();

    assertThat(fake.writes).hasValue(WANTED.size());
  }

  @Test
  void repairsBucketsThatOnosTakesForRight() {
    converge();
    GroupDescription group = failoverGroup();
    GroupBuckets swapped = new GroupBuckets(Lists.reverse(group.buckets().buckets()));
    fake.heldGroups.put(
        group.givenGroupId(),
        new DefaultGroupDescription(
            group.deviceId(),
            group.type(),
            swapped,
            group.appCookie(),
            group.givenGroupId(),
            group.appId()));
    assertThat(held()).isNotEqualTo(WANTED);

    converge();

    assertThat(held()).isEqualTo(WANTED);
  }

  @Test
  void restoresAWipedSwitchGroupsFirstAndEachRuleOnce() {
    converge();
    fake.heldFlows.clear();
    fake.heldGroups.clear();
    fake.writes.set(0);

    converge();

    assertThat(held()).isEqualTo(WANTED);
    assertThat(fake.writes).hasValue(WANTED.size());
  }

  @Test
  void restoresTheFlowsThatWentWithAGroup() {
    converge();
    fake.deleteGroup(failoverGroup().givenGroupId());

    converge();

    assertThat(held()).isEqualTo(WANTED);
  }

  @Test
  void adoptsRulesThatARestartedOnosHasForgottenButAllows() {
    converge();
    fake.storedFlows.clear();
    fake.storedGroups.clear();
    onos.treatUnknownFlows(UnknownFlows.KEPT);

    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);

    dataplane.removeRules(any -> true);
    assertThat(fake.size()).isZero();
  }

  @Test
  void rulesThatAreAdoptedBeforeOnosPollsAreNotDeleted() {
    converge();
    fake.storedFlows.clear();
    fake.storedGroups.clear();

    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);
    pollOnceQuiet();

    assertThat(held()).isEqualTo(WANTED);
  }

  @Test
  void aPollThatMeetsAChangeUndoesNothing() {
    onos.beforeBarrier = onos::poll;
    Program next = Networks.compile(Networks.without(FakeNodes.RING, "l0"));

    converge();
    nodes.install(next);
    pollOnceQuiet();

    assertThat(held()).isEqualTo(next.rules().get(SWITCH));
    assertThat(fake.storedFlows.keySet()).isEqualTo(fake.heldFlows.keySet());
    assertThat(fake.storedGroups).hasSameSizeAs(fake.heldGroups);
  }

  @Test
  void takesAGroupThatOnosHasRestoredMeanwhile() {
    converge();
    Group group = WANTED.groups().values().iterator().next();

    dataplane.apply(SWITCH, Changes.builder().add(group).build()).join();

    assertThat(held()).isEqualTo(WANTED);
  }

  @Test
  void stopsOnosRetryingFlowsThatTheSwitchWillNotTake() {
    converge();
    fake.heldFlows.clear();
    fake.rejectsFlows = true;

    assertThat(dataplane.installed(SWITCH).join().flows()).isEmpty();
    assertThat(fake.storedFlows).isEmpty();
  }

  @Test
  void keepsTheWorkingFlowWhenItsReplacementIsRejected() {
    converge();
    Flow broken = Flow.of(Flows.discovery().get(0).key(), List.of(Action.group(1)));

    assertThatThrownBy(dataplane.apply(SWITCH, Changes.builder().put(broken).build())::join)
        .hasRootCauseMessage("the switch rejected " + broken + ": FLOW_MOD_FAILED TABLE_FULL");
    pollOnceQuiet();

    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);
    assertThat(held()).isEqualTo(WANTED);
  }

  @Test
  void failsAGroupThatTheSwitchRejects() {
    fake.rejectsGroups = true;

    assertThatThrownBy(this::converge).hasMessageContaining("the switch rejected group");
    assertThat(fake.storedGroups).isEmpty();
  }

  @Test
  void reportsOtherAppsFlowsButNeitherClaimsNorRemovesThem() {
    converge();
    addForeignFlow(0, 40_000, Criteria.matchEthType(0x0806));

    SwitchReport report = dataplane.report(SWITCH).join();
    assertThat(report.rules().flows()).hasSize(WANTED.flows().size() + 1);
    assertThat(report.unreadable()).isEmpty();
    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);

    dataplane.removeRules(any -> true);
    assertThat(fake.size()).isOne();
  }

  @ParameterizedTest
  @CsvSource({"0, 60000, true", "30, 1, true", "0, 40000, false", "99, 60000, false"})
  void namesAnInexpressibleFlowOnlyWhereOurTrafficCouldMeetIt(
      int table, int priority, boolean named) {
    converge();
    addForeignFlow(table, priority, Criteria.matchEthType(0x0800), Criteria.matchIPEcn((byte) 1));

    String line =
        "a flow in table " + table + " at priority " + priority + " has a match on ip_ecn";
    assertThat(dataplane.report(SWITCH).join().unreadable())
        .isEqualTo(named ? List.of(line) : List.of());
  }

  @Test
  void leavesOnosNothingToRestoreOnASwitchThatWasAwayAtRemoval() {
    converge();
    addForeignFlow(0, 40_000, Criteria.matchEthType(0x0806));
    disconnect();

    dataplane.removeRules(any -> true);

    assertThat(fake.storedFlows).isEmpty();
    assertThat(fake.storedGroups).isEmpty();
  }

  @Test
  void leavesSuchASwitchWholeRatherThanPurgeAnotherAppsFlows() {
    converge();
    foreignApp = new DefaultApplicationId(7, "another");
    addForeignFlow(99, 1);
    disconnect();

    dataplane.removeRules(any -> true);

    assertThat(fake.storedFlows).hasSize(WANTED.flows().size() + 1);
    assertThat(fake.storedGroups).hasSameSizeAs(WANTED.groups());
  }

  @Test
  void deletesAFlowThatOnosDoesNotKnowOnlyIfOnosSparesItForOurSake() {
    converge();
    addForeignFlow(0, 40_000);
    Set<FlowRule> known = Set.copyOf(fake.storedFlows.keySet());
    addForeignFlow(30, 60_000);
    fake.storedFlows.keySet().retainAll(known);

    onos.treatUnknownFlows(UnknownFlows.KEPT);
    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);
    assertThat(fake.heldFlows).hasSize(known.size() + 1);

    onos.treatUnknownFlows(UnknownFlows.LEFT_TO_SIDESTEP);
    assertThat(dataplane.installed(SWITCH).join()).isEqualTo(WANTED);
    assertThat(fake.heldFlows.keySet()).isEqualTo(known);
  }

  @Test
  void joinsThePartsOfPortCountersWithTheirQueues() {
    PortCounters.Sent sent = PortCounters.Sent.of(200, 2, 0);

    assertThat(dataplane.portCounters(SWITCH).join().ports())
        .containsEntry(
            2, PortCounters.Port.of(100, sent, Map.of(1, PortCounters.Sent.of(50, 1, 7))))
        .containsEntry(3, PortCounters.Port.of(100, sent, Map.of()));
  }

  @Test
  void asksOnlyOnceForQueuesThatTheSwitchRefusesToCount() {
    onos.refusesQueues = true;

    assertThat(dataplane.portCounters(SWITCH).join().ports()).hasSize(3);
    assertThat(dataplane.portCounters(SWITCH).join().ports()).hasSize(3);
    assertThat(onos.queueRequests).hasValue(1);
  }

  @Test
  void anAuditFindsAChangedRateAndAMissingMeter() {
    Meter meter = Meter.of(7, 6000, 600);
    Meter changed = Meter.of(7, 1, 1);
    dataplane.apply(SWITCH, Changes.builder().add(meter).build()).join();

    onos.meters.modify(MeterCodec.put(WireForms.OF, OFMeterModCommand.MODIFY, changed));
    assertThat(dataplane.installed(SWITCH).join().meters().values()).containsExactly(changed);

    onos.meters.held.clear();
    assertThat(dataplane.installed(SWITCH).join().meters()).isEmpty();
    assertThat(onos.meters.stored).isEmpty();
  }

  @Test
  void addsAMeterToASwitchThatConnectedBeforeOnosCouldRecordItsFeatures() {
    Meter meter = Meter.of(7, 6000, 600);
    onos.meters.featuresRecorded = false;

    dataplane.apply(SWITCH, Changes.builder().add(meter).build()).join();

    assertThat(held().meters().values()).containsExactly(meter);
  }

  @Test
  void leavesAnotherAppsMeterAlone() {
    Meter meter = Meter.of(7, 6000, 600);
    onos.meters.stored.put(ToOnos.meterId(7), ToOnos.meter(FakeOnos.CORE, FakeOnos.DEVICE, meter));

    assertThatThrownBy(dataplane.apply(SWITCH, Changes.builder().add(meter).build())::join)
        .hasRootCauseMessage("meter 7 belongs to org.onosproject.core");
    assertThat(dataplane.installed(SWITCH).join().meters()).isEmpty();
    dataplane.removeRules(any -> true);
    assertThat(onos.meters.stored).hasSize(1);
  }

  private void pollOnceQuiet() {
    nodes.tick(Duration.ofSeconds(1));
    nodes.tick(Duration.ofSeconds(1));
    onos.poll();
  }

  private void converge() {
    nodes.converge();
  }

  private SwitchRules held() {
    return dataplane.report(SWITCH).join().rules();
  }

  private GroupDescription failoverGroup() {
    return fake.heldGroups.values().stream()
        .filter(
            group ->
                group.type() == GroupDescription.Type.FAILOVER
                    && group.buckets().buckets().size() > 1)
        .findFirst()
        .orElseThrow();
  }

  private void addForeignFlow(int table, int priority, Criterion... criteria) {
    TrafficSelector.Builder selector = DefaultTrafficSelector.builder();
    List.of(criteria).forEach(selector::add);
    FlowRule rule =
        DefaultFlowRule.builder()
            .fromApp(foreignApp)
            .forDevice(FakeOnos.DEVICE)
            .forTable(table)
            .withPriority(priority)
            .withSelector(selector.build())
            .withTreatment(DefaultTrafficTreatment.builder().punt().wipeDeferred().build())
            .makePermanent()
            .build();
    fake.storedFlows.put(rule, new DefaultFlowEntry(rule));
    fake.heldFlows.put(rule, rule);
  }
}
