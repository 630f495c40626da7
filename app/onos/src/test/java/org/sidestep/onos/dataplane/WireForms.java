package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.onlab.packet.TpPort;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.EthCriterion;
import org.onosproject.net.flow.criteria.EthTypeCriterion;
import org.onosproject.net.flow.criteria.IPCriterion;
import org.onosproject.net.flow.criteria.IPDscpCriterion;
import org.onosproject.net.flow.criteria.IPEcnCriterion;
import org.onosproject.net.flow.criteria.IPProtocolCriterion;
import org.onosproject.net.flow.criteria.Icmpv6TypeCriterion;
import org.onosproject.net.flow.criteria.MetadataCriterion;
import org.onosproject.net.flow.criteria.MplsCriterion;
import org.onosproject.net.flow.criteria.PortCriterion;
import org.onosproject.net.flow.criteria.TcpPortCriterion;
import org.onosproject.net.flow.criteria.UdpPortCriterion;
import org.onosproject.net.flow.criteria.VlanIdCriterion;
import org.onosproject.net.flow.criteria.VlanPcpCriterion;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.flow.instructions.L2ModificationInstruction;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupDescription;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.action.OFActionPushVlan;
import org.projectfloodlight.openflow.protocol.action.OFActionSetQueue;
import org.projectfloodlight.openflow.protocol.instruction.OFInstruction;
import org.projectfloodlight.openflow.protocol.match.Match;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.IPv4AddressWithMask;
import org.projectfloodlight.openflow.types.IPv6AddressWithMask;
import org.projectfloodlight.openflow.types.IpDscp;
import org.projectfloodlight.openflow.types.IpEcn;
import org.projectfloodlight.openflow.types.IpProtocol;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFMetadata;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.OFVlanVidMatch;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.TransportPort;
import org.projectfloodlight.openflow.types.U32;
import org.projectfloodlight.openflow.types.U64;
import org.projectfloodlight.openflow.types.U8;
import org.projectfloodlight.openflow.types.VlanPcp;

/**
 * ONOS's rules as a switch lists them. It knows only what ONOS 2.7.0 installs on Open vSwitch and
 * recognises again afterwards, and fails on everything else.
 */
final class WireForms {
  static final OFFactory OF = OFFactories.getFactory(OFVersion.OF_13);

  private WireForms() {}

  static OFFlowStatsEntry flow(FlowRule rule) {
    TrafficTreatment treatment = rule.treatment();
    assertThat(rule.isPermanent()).isTrue();
    assertThat(treatment.deferred()).isEmpty();
    List<OFInstruction> instructions = new ArrayList<>();
    treatment
        .meters()
        .forEach(meter -> instructions.add(OF.instructions().meter(meter.meterId().id())));
    if (treatment.clearedDeferred()) {
      instructions.add(OF.instructions().clearActions());
    }
    if (!actions(treatment).isEmpty()) {
      instructions.add(OF.instructions().applyActions(actions(treatment)));
    }
    if (treatment.writeMetadata() != null) {
      instructions.add(
          OF.instructions()
              .writeMetadata(
                  U64.of(treatment.writeMetadata().metadata()),
                  U64.of(treatment.writeMetadata().metadataMask())));
    }
    if (treatment.tableTransition() != null) {
      instructions.add(
          OF.instructions().gotoTable(TableId.of(treatment.tableTransition().tableId())));
    }
    Match.Builder match = OF.buildMatch();
    rule.selector().criteria().forEach(criterion -> match(match, criterion));
    if (rule.selector().getCriterion(Criterion.Type.VLAN_PCP) != null) {
      assertThat(rule.selector().getCriterion(Criterion.Type.VLAN_VID))
          .as("the prerequisite of a PCP")
          .isNotNull();
    }
    return OF.buildFlowStatsEntry()
        .setCookie(U64.of(rule.id().value()))
        .setTableId(TableId.of(((IndexTableId) rule.table()).id()))
        .setPriority(rule.priority())
        .setMatch(match.build())
        .setInstructions(instructions)
        .setByteCount(U64.of(rule.priority()))
        .build();
  }

  static OFGroupDescStatsEntry group(GroupDescription group) {
    boolean failover = group.type() == GroupDescription.Type.FAILOVER;
    assertThat(group.type()).isIn(GroupDescription.Type.FAILOVER, GroupDescription.Type.ALL);
    List<OFBucket> buckets = new ArrayList<>();
    for (GroupBucket bucket : group.buckets().buckets()) {
      List<OFAction> actions = actions(bucket.treatment());
      assertThat(actions)
          .as("ONOS strips a queue from a bucket")
          .noneMatch(OFActionSetQueue.class::isInstance);
      assertThat(actions)
          .as("a bucket is an action set")
          .filteredOn(OFActionPushVlan.class::isInstance)
          .hasSizeLessThan(2);
      assertThat(bucket.watchGroup()).isNull();
      buckets.add(
          OF.buildBucket()
              .setActions(actions)
              .setWatchPort(failover ? port(bucket.watchPort()) : OFPort.ANY)
              .setWatchGroup(OFGroup.ANY)
              .build());
    }
    return OF.buildGroupDescStatsEntry()
        .setGroup(OFGroup.of(group.givenGroupId()))
        .setGroupType(failover ? OFGroupType.FF : OFGroupType.ALL)
        .setBuckets(buckets)
        .build();
  }

  private static void match(Match.Builder match, Criterion c) {
    switch (c.type()) {
      case IN_PORT:
        match.setExact(MatchField.IN_PORT, port(((PortCriterion) c).port()));
        break;
      case METADATA:
        match.setExact(MatchField.METADATA, OFMetadata.ofRaw(((MetadataCriterion) c).metadata()));
        break;
      case ETH_TYPE:
        match.setExact(
            MatchField.ETH_TYPE, EthType.of(((EthTypeCriterion) c).ethType().toShort() & 0xffff));
        break;
      case VLAN_VID:
        VlanId vlan = ((VlanIdCriterion) c).vlanId();
        if (vlan.equals(VlanId.ANY)) {
          match.setMasked(MatchField.VLAN_VID, OFVlanVidMatch.PRESENT, OFVlanVidMatch.PRESENT);
        } else if (vlan.equals(VlanId.NONE)) {
          match.setExact(MatchField.VLAN_VID, OFVlanVidMatch.NONE);
        } else {
          match.setExact(MatchField.VLAN_VID, OFVlanVidMatch.ofVlan(vlan.toShort()));
        }
        break;
      case VLAN_PCP:
        match.setExact(MatchField.VLAN_PCP, VlanPcp.of(((VlanPcpCriterion) c).priority()));
        break;
      case IP_PROTO:
        match.setExact(MatchField.IP_PROTO, IpProtocol.of(((IPProtocolCriterion) c).protocol()));
        break;
      case ICMPV6_TYPE:
        match.setExact(MatchField.ICMPV6_TYPE, U8.of(((Icmpv6TypeCriterion) c).icmpv6Type()));
        break;
      case IP_ECN:
        match.setExact(MatchField.IP_ECN, IpEcn.of(((IPEcnCriterion) c).ipEcn()));
        break;
      case MPLS_LABEL:
        match.setExact(MatchField.MPLS_LABEL, U32.of(((MplsCriterion) c).label().toInt()));
        break;
      case IP_DSCP:
        match.setExact(MatchField.IP_DSCP, IpDscp.of(((IPDscpCriterion) c).ipDscp()));
        break;
      default:
        matchMaskable(match, c);
    }
  }

  private static void matchMaskable(Match.Builder match, Criterion c) {
    boolean source = c.type().name().contains("_SRC");
    if (c instanceof EthCriterion) {
      EthCriterion mac = (EthCriterion) c;
      match.setMasked(
          source ? MatchField.ETH_SRC : MatchField.ETH_DST,
          MacAddress.of(mac.mac().toLong()),
          mac.mask() == null ? MacAddress.NO_MASK : MacAddress.of(mac.mask().toLong()));
    } else if (c instanceof IPCriterion && ((IPCriterion) c).ip().isIp4()) {
      match.setMasked(
          source ? MatchField.IPV4_SRC : MatchField.IPV4_DST,
          IPv4AddressWithMask.of(((IPCriterion) c).ip().toString()));
    } else if (c instanceof IPCriterion) {
      match.setMasked(
          source ? MatchField.IPV6_SRC : MatchField.IPV6_DST,
          IPv6AddressWithMask.of(((IPCriterion) c).ip().toString()));
    } else if (c instanceof TcpPortCriterion) {
      TcpPortCriterion tcp = (TcpPortCriterion) c;
      match.setMasked(
          source ? MatchField.TCP_SRC : MatchField.TCP_DST, port(tcp.tcpPort()), port(tcp.mask()));
    } else if (c instanceof UdpPortCriterion) {
      UdpPortCriterion udp = (UdpPortCriterion) c;
      match.setMasked(
          source ? MatchField.UDP_SRC : MatchField.UDP_DST, port(udp.udpPort()), port(udp.mask()));
    } else {
      throw new AssertionError("ONOS is not known to keep a match on " + c);
    }
  }

  private static List<OFAction> actions(TrafficTreatment treatment) {
    return treatment.immediate().stream()
        .filter(i -> i.type() != Instruction.Type.NOACTION)
        .map(WireForms::action)
        .collect(toImmutableList());
  }

  private static OFAction action(Instruction i) {
    if (i instanceof Instructions.OutputInstruction) {
      return OF.actions().output(port(((Instructions.OutputInstruction) i).port()), 0xffff);
    } else if (i instanceof Instructions.GroupInstruction) {
      return OF.actions().group(OFGroup.of(((Instructions.GroupInstruction) i).groupId().id()));
    } else if (i instanceof Instructions.SetQueueInstruction
        && ((Instructions.SetQueueInstruction) i).port() == null) {
      return OF.actions().setQueue(((Instructions.SetQueueInstruction) i).queueId());
    } else if (i instanceof L2ModificationInstruction.ModVlanIdInstruction) {
      short vid = ((L2ModificationInstruction.ModVlanIdInstruction) i).vlanId().toShort();
      return OF.actions().setField(OF.oxms().vlanVid(OFVlanVidMatch.ofVlan(vid)));
    } else if (i instanceof L2ModificationInstruction.ModVlanPcpInstruction) {
      byte pcp = ((L2ModificationInstruction.ModVlanPcpInstruction) i).vlanPcp();
      return OF.actions().setField(OF.oxms().vlanPcp(VlanPcp.of(pcp)));
    } else if (i.equals(Instructions.pushVlan(org.onlab.packet.EthType.EtherType.VLAN.ethType()))) {
      return OF.actions().pushVlan(EthType.VLAN_FRAME);
    } else if (i instanceof L2ModificationInstruction.ModMplsLabelInstruction) {
      int label = ((L2ModificationInstruction.ModMplsLabelInstruction) i).label().toInt();
      return OF.actions().setField(OF.oxms().mplsLabel(U32.of(label)));
    } else if (i.equals(Instructions.pushMpls())) {
      return OF.actions().pushMpls(EthType.MPLS_UNICAST);
    } else if (i instanceof L2ModificationInstruction.ModMplsHeaderInstruction) {
      return OF.actions()
          .popMpls(
              EthType.of(
                  ((L2ModificationInstruction.ModMplsHeaderInstruction) i).ethernetType().toShort()
                      & 0xffff));
    } else if (i.equals(Instructions.popVlan())) {
      return OF.actions().popVlan();
    }
    throw new AssertionError("ONOS is not known to keep the instruction " + i);
  }

  private static OFPort port(PortNumber port) {
    return OFPort.of((int) port.toLong());
  }

  private static TransportPort port(TpPort port) {
    return port == null ? TransportPort.NO_MASK : TransportPort.of(port.toInt());
  }
}
