package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.dataplane.WireForms.OF;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.flow.FlowRule;
import org.projectfloodlight.openflow.protocol.OFBadRequestCode;
import org.projectfloodlight.openflow.protocol.OFBarrierRequest;
import org.projectfloodlight.openflow.protocol.OFCapabilities;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFFlowDeleteStrict;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowModFailedCode;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupAdd;
import org.projectfloodlight.openflow.protocol.OFGroupDelete;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupMod;
import org.projectfloodlight.openflow.protocol.OFGroupModFailedCode;
import org.projectfloodlight.openflow.protocol.OFGroupStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFPacketInReason;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFPortStatsRequest;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsRequest;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.DatapathId;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFAuxId;
import org.projectfloodlight.openflow.types.OFErrorCauseData;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.model.Dpid;
import org.sidestep.openflow.RuleCodec;

/** One connection of the switch of a {@link FakeOnos}. It answers before {@code send} returns. */
final class FakeChannel implements OpenFlow.Channel {
  private final Dpid dpid = Dpid.of(1);
  private final FakeOnos onos;
  private final FakeSwitch onosSwitch;
  private final FakeMeters meters;

  FakeChannel(FakeOnos onos) {
    this.onos = onos;
    onosSwitch = onos.onosSwitch;
    meters = onos.meters;
  }

  @Override
  public List<OFPortDesc> ports() {
    return List.of(port(1), port(2), port(3), port(OFPort.LOCAL.getPortNumber()));
  }

  private OFPortDesc port(int number) {
    Set<OFPortState> state = new HashSet<>();
    if (onos.downPorts.contains(number)) {
      state.add(OFPortState.LINK_DOWN);
    } else if (onos.livePorts.contains(number)) {
      state.add(OFPortState.LIVE);
    }
    return OF.buildPortDesc()
        .setPortNo(OFPort.of(number))
        .setHwAddr(MacAddress.of(0x0a00_0000_0000L + (number & 0xff)))
        .setState(state)
        .build();
  }

  @Override
  public Optional<OFMeterFeatures> meterFeatures() {
    return Optional.of(
        OF.buildMeterFeatures().setMaxMeter(onos.meters.supported ? 1000 : 0).build());
  }

  @Override
  public OFFeaturesReply features() {
    if (onos.version != OFVersion.OF_13) {
      return OFFactories.getFactory(onos.version).buildFeaturesReply().build();
    }
    return OF.buildFeaturesReply()
        .setDatapathId(DatapathId.of(1))
        .setAuxiliaryId(OFAuxId.MAIN)
        .setCapabilities(Set.of(OFCapabilities.GROUP_STATS, OFCapabilities.QUEUE_STATS))
        .build();
  }

  @Override
  public void send(List<OFMessage> requests) {
    requests.stream()
        .filter(request -> onos.listener().permits(Dpid.of(1), request))
        .forEach(this::answer);
  }

  private void answer(OFMessage request) {
    onos.listener().sent(dpid, request);
    long xid = request.getXid();
    if (request instanceof OFFlowStatsRequest) {
      TableId table = ((OFFlowStatsRequest) request).getTableId();
      List<OFFlowStatsEntry> entries =
          onosSwitch.heldFlows.values().stream()
              .map(WireForms::flow)
              .filter(flow -> table.equals(TableId.ALL) || table.equals(flow.getTableId()))
              .collect(toImmutableList());
      reply(OF.buildFlowStatsReply().setEntries(entries).setXid(xid).build());
    } else if (request instanceof OFGroupStatsRequest) {
      reply(OF.buildGroupStatsReply().setXid(xid).build());
    } else if (request instanceof OFGroupDescStatsRequest) {
      List<OFGroupDescStatsEntry> entries =
          onosSwitch.heldGroups.values().stream().map(WireForms::group).collect(toImmutableList());
      reply(OF.buildGroupDescStatsReply().setEntries(entries).setXid(xid).build());
    } else if (request instanceof OFPortStatsRequest) {
      reply(
          OF.buildPortStatsReply()
              .setEntries(List.of(counters(1), counters(2)))
              .setFlags(Set.of(OFStatsReplyFlags.REPLY_MORE))
              .setXid(xid)
              .build());
      reply(
          OF.buildPortStatsReply()
              .setEntries(List.of(counters(3), counters(0xfffffffe)))
              .setXid(xid)
              .build());
    } else if (request instanceof OFQueueStatsRequest) {
      onos.queueRequests.incrementAndGet();
      reply(
          onos.refusesQueues
              ? OF.errorMsgs()
                  .buildBadRequestErrorMsg()
                  .setCode(OFBadRequestCode.BAD_STAT)
                  .setData(OFErrorCauseData.NONE)
                  .setXid(xid)
                  .build()
              : queues(xid));
    } else {
      sendOther(request, xid);
    }
  }

  private void sendOther(OFMessage request, long xid) {
    if (request instanceof OFMeterMod) {
      meters.modify((OFMeterMod) request);
    } else if (request instanceof OFFlowMod) {
      modify((OFFlowMod) request);
    } else if (request instanceof OFGroupMod) {
      modify((OFGroupMod) request);
    } else if (request instanceof OFBarrierRequest) {
      onos.beforeBarrier.run();
      reply(OF.buildBarrierReply().setXid(xid).build());
    } else if (request instanceof OFMeterConfigStatsRequest) {
      reply(meters.configuration(xid));
    } else if (!(request instanceof OFPacketOut)) {
      throw new AssertionError("unexpected " + request);
    } else if (onos.loopsBack && ((OFPacketOut) request).getData().length <= 1514) {
      reply(
          OF.buildPacketIn()
              .setReason(OFPacketInReason.ACTION)
              .setMatch(OF.buildMatch().setExact(MatchField.IN_PORT, OFPort.of(3)).build())
              .setData(((OFPacketOut) request).getData())
              .build());
    }
  }

  private void modify(OFFlowMod change) {
    if (change instanceof OFFlowDeleteStrict && change.getCookieMask().equals(U64.NO_MASK)) {
      onosSwitch
          .heldFlows
          .values()
          .removeIf(flow -> flow.id().value() == change.getCookie().getValue());
      return;
    }
    OFFlowStatsEntry entry =
        OF.buildFlowStatsEntry()
            .setTableId(change.getTableId())
            .setPriority(change.getPriority())
            .setMatch(change.getMatch())
            .setInstructions(change.getInstructions())
            .build();
    FlowRule rule = ToOnos.flow(FakeOnos.APP, FakeOnos.DEVICE, RuleCodec.decode(entry));
    if (change instanceof OFFlowDeleteStrict) {
      onosSwitch.writes.incrementAndGet();
      onosSwitch.heldFlows.remove(rule);
      return;
    }
    assertThat(change.getCookie().getValue()).isEqualTo(rule.id().value());
    if (!onosSwitch.send(rule)) {
      reply(
          OF.errorMsgs()
              .buildFlowModFailedErrorMsg()
              .setCode(OFFlowModFailedCode.TABLE_FULL)
              .setXid(change.getXid())
              .build());
    }
  }

  private void modify(OFGroupMod change) {
    int id = change.getGroup().getGroupNumber();
    boolean exists = change instanceof OFGroupAdd && onosSwitch.heldGroups.containsKey(id);
    if (change instanceof OFGroupDelete) {
      onosSwitch.writes.incrementAndGet();
      onosSwitch.deleteGroup(id);
    } else if (exists || onosSwitch.rejectsGroups) {
      reply(
          OF.errorMsgs()
              .buildGroupModFailedErrorMsg()
              .setCode(
                  exists ? OFGroupModFailedCode.GROUP_EXISTS : OFGroupModFailedCode.OUT_OF_GROUPS)
              .setXid(change.getXid())
              .build());
    } else {
      assertThat(onosSwitch.storedGroups)
          .as("ONOS deletes a group that it does not know")
          .containsKey(ToOnos.key(id));
      OFGroupDescStatsEntry entry =
          OF.buildGroupDescStatsEntry()
              .setGroup(change.getGroup())
              .setGroupType(change.getGroupType())
              .setBuckets(change.getBuckets())
              .build();
      onosSwitch.send(ToOnos.group(FakeOnos.APP, FakeOnos.DEVICE, RuleCodec.decode(entry)));
    }
  }

  private OFPortStatsEntry counters(int port) {
    return OF.buildPortStatsEntry()
        .setPortNo(OFPort.of(port))
        .setRxBytes(U64.of(100))
        .setTxBytes(U64.of(200))
        .setTxPackets(U64.of(2))
        .setTxDropped(U64.NO_MASK)
        .build();
  }

  private OFMessage queues(long xid) {
    OFQueueStatsEntry queue =
        OF.buildQueueStatsEntry()
            .setPortNo(OFPort.of(2))
            .setQueueId(1)
            .setTxBytes(U64.of(50))
            .setTxPackets(U64.of(1))
            .setTxErrors(U64.of(7))
            .build();
    return OF.buildQueueStatsReply()
        .setEntries(onos.hasQueues ? List.of(queue) : List.of())
        .setXid(xid)
        .build();
  }

  private void reply(OFMessage message) {
    for (OFMessage admitted : onos.listener().admit(dpid, message)) {
      assertThat(Exchanges.isOurs(admitted)).as("ONOS gets a reply to Sidestep").isFalse();
      onos.listener().arrived(dpid, admitted);
      if (admitted instanceof OFFlowStatsReply) {
        onosSwitch.reconcileFlows();
      } else if (admitted instanceof OFGroupDescStatsReply) {
        onosSwitch.reconcileGroups();
      }
      onos.listener().handled(dpid, admitted);
    }
  }
}
