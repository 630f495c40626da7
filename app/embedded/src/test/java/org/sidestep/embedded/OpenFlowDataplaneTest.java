package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sidestep.embedded.Frame.OF13;
import static org.sidestep.embedded.Waiting.await;
import static org.sidestep.embedded.Waiting.until;

import com.google.common.primitives.Bytes;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFFlowAdd;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterFlags;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.protocol.OFOxmList;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.instruction.OFInstruction;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructions;
import org.projectfloodlight.openflow.protocol.oxm.OFOxm;
import org.projectfloodlight.openflow.protocol.oxm.OFOxms;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.IPv4Address;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFMetadata;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.OFVlanVidMatch;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.DataplaneContract;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.engine.telemetry.PortCounters.Sent;
import org.sidestep.openflow.MeterCodec;

class OpenFlowDataplaneTest extends DataplaneContract {
  private static final Flow PUNT = Flows.discovery().get(0);

  private final Rig rig = new Rig();
  private final FakeSwitch fake = new FakeSwitch(SWITCH.value());

  @Override
  protected Dataplane dataplane() {
    return rig.dataplane;
  }

  @Override
  protected void wipeFlows() {
    fake.wipeFlows();
  }

  @Override
  protected void rejectFlows() {
    fake.rejectFlows();
  }

  @Override
  protected void lackMeters() {
    fake.lackMeters();
  }

  @Override
  protected void passTime() throws Exception {
    rig.tick(3);
  }

  @Override
  protected void disconnect() throws Exception {
    fake.close();
    until(() -> rig.switches().isEmpty());
  }

  @Override
  @BeforeEach
  protected void reconnect() throws Exception {
    fake.cable(2, fake, 3);
    fake.connect(rig.address);
    until(() -> !rig.switches().isEmpty());
  }

  @AfterEach
  void close() throws Exception {
    fake.close();
    rig.close();
  }

  static Stream<Frame> foreignRules() {
    OFOxms oxms = OF13.oxms();
    OFInstructions instructions = OF13.instructions();
    OFAction output = OF13.actions().output(OFPort.of(1), 0);
    Stream<OFMessage> known =
        Stream.of(
            flow().setIdleTimeout(5).build(),
            flow().setHardTimeout(5).build(),
            matching(oxms.metadataMasked(OFMetadata.ofRaw(2), OFMetadata.ofRaw(2))),
            matching(oxms.vlanVidMasked(OFVlanVidMatch.ofVlan(8), OFVlanVidMatch.ofVlan(8))),
            matching(oxms.ipv4DstMasked(IPv4Address.of(1), IPv4Address.of(1))),
            matching(oxms.inPort(OFPort.LOCAL)),
            matching(oxms.tunnelId(U64.of(7))),
            doing(instructions.writeActions(List.of(output))),
            doing(instructions.writeMetadata(U64.of(1), U64.of(1))),
            applying(OF13.actions().pushMpls(EthType.MPLS_MULTICAST)),
            meter().setFlags(Set.of(OFMeterFlags.PKTPS)).build(),
            meter()
                .setMeters(List.of(OF13.meterBands().buildDscpRemark().setRate(1).build()))
                .build(),
            applying(OF13.actions().output(OFPort.NORMAL, 0)),
            applying(OF13.actions().output(OFPort.CONTROLLER, 128)),
            applying(OF13.actions().pushVlan(EthType.BRIDGING)),
            applying(OF13.actions().setField(oxms.ethDst(MacAddress.of(2)))),
            group(OFGroupType.SELECT, OFPort.ANY, OFGroup.ANY),
            group(OFGroupType.INDIRECT, OFPort.ANY, OFGroup.ANY),
            group(OFGroupType.FF, OFPort.ANY, OFGroup.of(3)),
            group(OFGroupType.FF, OFPort.LOCAL, OFGroup.ANY));
    byte[] empty = Peer.bytes(flow().build());
    byte[] unknownField = Packets.hex("0001 000c 7777 0204 00000001 00000000");
    byte[] unknownAction = Packets.hex("0004 0018 00000000 ffff 0010 00777777 0000000000000000");
    return Stream.concat(
        known.map(Frame::of),
        Stream.of(
            new Frame(Bytes.concat(Arrays.copyOf(empty, 48), unknownField)),
            new Frame(Bytes.concat(empty, unknownAction))));
  }

  @ParameterizedTest
  @MethodSource("foreignRules")
  void reportsAnInexpressibleRuleAndRemovesItAlone(Frame foreign) throws Exception {
    SwitchRules ours = SwitchRules.of(List.of(PUNT), List.of());
    await(dataplane().apply(SWITCH, Changes.builder().put(PUNT).build()));
    fake.modify(foreign);

    for (int i = 0; i < 2; i++) {
      SwitchReport report = await(dataplane().report(SWITCH));
      assertThat(report.rules()).isEqualTo(ours);
      assertThat(report.unreadable()).hasSize(1);
    }
    assertThat(await(dataplane().installed(SWITCH))).isEqualTo(ours);
    assertThat(await(dataplane().report(SWITCH))).isEqualTo(SwitchReport.of(ours, List.of()));
  }

  @Test
  void readsQueuesAndLeavesOutWhatTheSwitchDoesNotCount() throws Exception {
    Sent ofPort = Sent.of(2000, 20, 0);
    assertThat(await(dataplane().portCounters(SWITCH)).ports())
        .containsEntry(2, PortCounters.Port.of(1000, ofPort, Map.of()));

    fake.addQueue();

    assertThat(await(dataplane().portCounters(SWITCH)).ports())
        .containsEntry(2, PortCounters.Port.of(1000, ofPort, Map.of(1, Sent.of(500, 5, 3))));
  }

  @Test
  void doesNotReturnAFlowThatWentWithAForeignGroup() throws Exception {
    fake.modify(Frame.of(group(OFGroupType.SELECT, OFPort.ANY, OFGroup.ANY)));
    fake.modify(Frame.of(applying(OF13.actions().group(OFGroup.of(9)))));
    assertThat(await(dataplane().report(SWITCH)).rules().flows()).hasSize(1);

    assertThat(await(dataplane().installed(SWITCH))).isEqualTo(SwitchRules.none());
  }

  @Test
  void leavesAnExpressibleFlowOfAnotherOwnerToTheEngine() throws Exception {
    fake.modify(Frame.of(flow().setCookie(U64.of(42)).build()));

    assertThat(await(dataplane().installed(SWITCH)).flows()).hasSize(1);
    assertThat(fake.changes()).isEqualTo(1);
  }

  @Test
  void failsOnlyTheCallWhoseRuleWasRejectedAndNamesIt() throws Exception {
    Flow dangling = Flow.of(FlowKey.of(1, 1, Match.any()), List.of(Action.group(5)));
    Changes good = Changes.builder().put(PUNT).build();

    CompletableFuture<Void> before = dataplane().apply(SWITCH, good);
    CompletableFuture<Void> bad =
        dataplane().apply(SWITCH, Changes.builder().put(PUNT).put(dangling).put(PUNT).build());
    CompletableFuture<Void> after = dataplane().apply(SWITCH, good);

    await(CompletableFuture.allOf(before, after));
    assertThatThrownBy(() -> await(bad))
        .hasRootCauseMessage("the switch rejected " + dangling + ": BAD_ACTION BAD_OUT_GROUP");
  }

  private static OFMeterMod.Builder meter() {
    return MeterCodec.put(OF13, OFMeterModCommand.ADD, Meter.of(1, 1, 1)).createBuilder();
  }

  private static OFFlowAdd.Builder flow() {
    return OF13.buildFlowAdd().setTableId(TableId.of(3)).setPriority(7);
  }

  private static OFMessage matching(OFOxm<?> oxm) {
    return flow().setMatch(OF13.matchV3(OFOxmList.of(oxm))).build();
  }

  private static OFMessage doing(OFInstruction instruction) {
    return flow().setInstructions(List.of(instruction)).build();
  }

  private static OFMessage applying(OFAction action) {
    return doing(OF13.instructions().applyActions(List.of(action)));
  }

  private static OFMessage group(OFGroupType type, OFPort watchPort, OFGroup watchGroup) {
    OFBucket bucket = OF13.buildBucket().setWatchPort(watchPort).setWatchGroup(watchGroup).build();
    return OF13.buildGroupAdd()
        .setGroup(OFGroup.of(9))
        .setGroupType(type)
        .setBuckets(List.of(bucket))
        .build();
  }
}
