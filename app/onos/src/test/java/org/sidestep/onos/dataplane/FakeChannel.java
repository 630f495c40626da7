package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.dataplane.WireForms.OF;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.projectfloodlight.openflow.protocol.OFBadRequestCode;
import org.projectfloodlight.openflow.protocol.OFCapabilities;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFFlowDeleteStrict;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFMeterStatsRequest;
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

/** One connection of the switch of a {@link FakeOnos}. It answers before {@code send} returns. */
final class FakeChannel implements OpenFlow.Channel {
  private final Dpid dpid = Dpid.of(1);
  private final FakeOnos onos;
  private final FakeSwitch onosSwitch;
  private final FakeMeters meters;
  private long countedGroupsAt;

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
  public void send(OFMessage request) {
    onos.listener().sent(dpid, request);
    long xid = request.getXid();
    if (request instanceof OFFlowStatsRequest) {
      assertThat(((OFFlowStatsRequest) request).getTableId())
          .as("ONOS re-sends what a reply omits")
          .isEqualTo(TableId.ALL);
      List<OFFlowStatsEntry> entries =
          onosSwitch.heldFlows.values().stream().map(WireForms::flow).collect(toImmutableList());
      onosSwitch.reconcileFlows();
      reply(OF.buildFlowStatsReply().setEntries(entries).setXid(xid).build());
    } else if (request instanceof OFGroupStatsRequest) {
      countedGroupsAt = xid;
      reply(OF.buildGroupStatsReply().setXid(xid).build());
    } else if (request instanceof OFGroupDescStatsRequest) {
      List<OFGroupDescStatsEntry> entries =
          onosSwitch.heldGroups.values().stream().map(WireForms::group).collect(toImmutableList());
      if (xid == countedGroupsAt + 1) {
        onosSwitch.reconcileGroups();
      }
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
    } else if (request instanceof OFFlowDeleteStrict) {
      OFFlowDeleteStrict deletion = (OFFlowDeleteStrict) request;
      onosSwitch
          .heldFlows
          .values()
          .removeIf(flow -> flow.id().value() == deletion.getCookie().getValue());
    } else if (request instanceof OFMeterStatsRequest) {
      reply(meters.statistics(xid));
    } else if (request instanceof OFMeterConfigStatsRequest) {
      onos.listener().arrived(dpid, meters.configuration(xid));
    } else if (!(request instanceof OFPacketOut)) {
      throw new AssertionError("ONOS warns of the reply to " + request);
    } else if (onos.loopsBack && ((OFPacketOut) request).getData().length <= 1514) {
      onos.listener()
          .arrived(
              dpid,
              OF.buildPacketIn()
                  .setReason(OFPacketInReason.ACTION)
                  .setMatch(OF.buildMatch().setExact(MatchField.IN_PORT, OFPort.of(3)).build())
                  .setData(((OFPacketOut) request).getData())
                  .build());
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
    return OF.buildQueueStatsReply().setEntries(List.of(queue)).setXid(xid).build();
  }

  private void reply(OFMessage message) {
    onos.listener().arrived(dpid, message);
    onos.listener().handled(dpid, message);
  }
}
