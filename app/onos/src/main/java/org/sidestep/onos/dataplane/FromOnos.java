package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.IpAddress;
import org.onlab.packet.IpPrefix;
import org.onlab.packet.TpPort;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.EthCriterion;
import org.onosproject.net.flow.criteria.EthTypeCriterion;
import org.onosproject.net.flow.criteria.IPCriterion;
import org.onosproject.net.flow.criteria.IPDscpCriterion;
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
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.MeterId;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.onos.dataplane.Holdings.HeldFlow;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;
import org.sidestep.openflow.Inexpressible;

/** The rules in ONOS's stores as the engine's. */
final class FromOnos {
  private FromOnos() {}

  static HeldFlow flow(FlowRule rule) {
    int table = ((IndexTableId) rule.table()).id();
    return HeldFlow.of(rule.id().value(), table, rule.priority(), () -> flow(table, rule));
  }

  private static Flow flow(int table, FlowRule rule) {
    TrafficTreatment treatment = rule.treatment();
    Instructions.MetadataInstruction metadata = treatment.writeMetadata();
    Instructions.TableTypeTransition next = treatment.tableTransition();
    if (!treatment.deferred().isEmpty() || treatment.meters().size() > 1) {
      throw new Inexpressible("deferred actions or several meters");
    } else if (metadata != null && metadata.metadataMask() != -1L) {
      throw new Inexpressible("a masked write of metadata");
    }
    Flow flow =
        Flow.of(
            FlowKey.of(table, rule.priority(), match(rule.selector())),
            actions(treatment),
            metadata == null ? OptionalLong.empty() : OptionalLong.of(metadata.metadata()),
            next == null ? OptionalInt.empty() : OptionalInt.of(next.tableId()));
    return treatment.meters().isEmpty()
        ? flow
        : flow.meteredBy(treatment.metered().meterId().id().intValue());
  }

  static HeldGroup group(int id, GroupDescription group) {
    return HeldGroup.of(
        id,
        () -> {
          boolean failover = group.type() == GroupDescription.Type.FAILOVER;
          if (!failover && group.type() != GroupDescription.Type.ALL) {
            throw new Inexpressible("the type " + group.type());
          }
          List<Bucket> buckets = new ArrayList<>();
          for (GroupBucket bucket : group.buckets().buckets()) {
            List<Action> actions = actions(bucket.treatment());
            buckets.add(
                failover ? Bucket.watching(port(bucket.watchPort()), actions) : Bucket.of(actions));
          }
          return Group.of(id, failover ? Group.Type.FAST_FAILOVER : Group.Type.ALL, buckets);
        });
  }

  /** One of the app's own meters. */
  static Meter meter(org.onosproject.net.meter.Meter meter) {
    Band band = Iterables.getOnlyElement(meter.bands());
    return Meter.of(((MeterId) meter.meterCellId()).id().intValue(), band.rate(), band.burst());
  }

  private static Match match(TrafficSelector selector) {
    Match match = Match.any();
    for (Criterion criterion : selector.criteria()) {
      boolean prerequisite =
          criterion.equals(Criteria.matchVlanId(VlanId.ANY))
              && selector.getCriterion(Criterion.Type.VLAN_PCP) != null;
      if (!prerequisite) {
        match = and(match, criterion);
      }
    }
    return match;
  }

  private static Match and(Match match, Criterion criterion) {
    switch (criterion.type()) {
      case IN_PORT:
        return match.and(Field.IN_PORT, port(((PortCriterion) criterion).port()));
      case METADATA:
        return match.and(Field.METADATA, ((MetadataCriterion) criterion).metadata());
      case ETH_DST:
      case ETH_DST_MASKED:
        return andMac(match, Field.ETH_DST, (EthCriterion) criterion);
      case ETH_SRC:
      case ETH_SRC_MASKED:
        return andMac(match, Field.ETH_SRC, (EthCriterion) criterion);
      case ETH_TYPE:
        return match.and(
            Field.ETH_TYPE,
            Short.toUnsignedInt(((EthTypeCriterion) criterion).ethType().toShort()));
      case VLAN_VID:
        VlanId vlan = ((VlanIdCriterion) criterion).vlanId();
        if (vlan.equals(VlanId.NONE)) {
          return match.and(Field.NO_VLAN, 0);
        } else if (vlan.equals(VlanId.ANY)) {
          throw new Inexpressible("a match on " + criterion);
        }
        return match.and(Field.VLAN_VID, vlan.toShort());
      case VLAN_PCP:
        return match.and(Field.VLAN_PCP, ((VlanPcpCriterion) criterion).priority());
      case MPLS_LABEL:
        return match.and(Field.MPLS_LABEL, ((MplsCriterion) criterion).label().toInt());
      case IP_DSCP:
        return match.and(Field.IP_DSCP, ((IPDscpCriterion) criterion).ipDscp());
      case IPV4_SRC:
        return andPrefix(match, criterion, Field.IPV4_SRC);
      case IPV4_DST:
        return andPrefix(match, criterion, Field.IPV4_DST);
      case IPV6_SRC:
        return andPrefix(match, criterion, Field.IPV6_SRC_HIGH, Field.IPV6_SRC_LOW);
      case IPV6_DST:
        return andPrefix(match, criterion, Field.IPV6_DST_HIGH, Field.IPV6_DST_LOW);
      case IP_PROTO:
        return match.and(Field.IP_PROTO, ((IPProtocolCriterion) criterion).protocol());
      case ICMPV6_TYPE:
        return match.and(Field.ICMPV6_TYPE, ((Icmpv6TypeCriterion) criterion).icmpv6Type());
      case TCP_SRC:
      case TCP_SRC_MASKED:
      case UDP_SRC:
      case UDP_SRC_MASKED:
        return andPort(match, Field.L4_SRC, criterion);
      case TCP_DST:
      case TCP_DST_MASKED:
      case UDP_DST:
      case UDP_DST_MASKED:
        return andPort(match, Field.L4_DST, criterion);
      default:
        throw new Inexpressible("a match on " + criterion);
    }
  }

  /** Takes the field of an IPv4 address, or the two of an IPv6 address. */
  private static Match andPrefix(Match match, Criterion criterion, Field... fields) {
    IpPrefix prefix = ((IPCriterion) criterion).ip();
    ByteBuffer value = ByteBuffer.wrap(prefix.address().toOctets());
    ByteBuffer mask =
        ByteBuffer.wrap(
            IpAddress.makeMaskPrefix(prefix.version(), prefix.prefixLength()).toOctets());
    return prefix.isIp4()
        ? match.andBits(fields[0], value.getInt(), mask.getInt())
        : match
            .andBits(fields[0], value.getLong(), mask.getLong())
            .andBits(fields[1], value.getLong(), mask.getLong());
  }

  private static Match andMac(Match match, Field field, EthCriterion mac) {
    return match.andBits(
        field, mac.mac().toLong(), mac.mask() == null ? Match.EXACT : mac.mask().toLong());
  }

  private static Match andPort(Match match, Field field, Criterion criterion) {
    boolean tcp = criterion instanceof TcpPortCriterion;
    TpPort port =
        tcp ? ((TcpPortCriterion) criterion).tcpPort() : ((UdpPortCriterion) criterion).udpPort();
    TpPort mask =
        tcp ? ((TcpPortCriterion) criterion).mask() : ((UdpPortCriterion) criterion).mask();
    return match.andBits(field, port.toInt(), mask == null ? Match.EXACT : mask.toInt());
  }

  private static List<Action> actions(TrafficTreatment treatment) {
    return treatment.immediate().stream()
        .filter(instruction -> instruction.type() != Instruction.Type.NOACTION)
        .map(FromOnos::action)
        .collect(toImmutableList());
  }

  private static Action action(Instruction instruction) {
    if (instruction instanceof Instructions.OutputInstruction) {
      PortNumber port = ((Instructions.OutputInstruction) instruction).port();
      if (port.equals(PortNumber.IN_PORT)) {
        return Action.outputInPort();
      }
      return port.equals(PortNumber.CONTROLLER)
          ? Action.outputController()
          : Action.output(port(port));
    } else if (instruction instanceof Instructions.GroupInstruction) {
      return Action.group(((Instructions.GroupInstruction) instruction).groupId().id());
    } else if (instruction instanceof L2ModificationInstruction.ModVlanIdInstruction) {
      return Action.setVlanVid(
          ((L2ModificationInstruction.ModVlanIdInstruction) instruction).vlanId().toShort());
    } else if (instruction instanceof L2ModificationInstruction.ModVlanPcpInstruction) {
      return Action.setVlanPcp(
          ((L2ModificationInstruction.ModVlanPcpInstruction) instruction).vlanPcp());
    } else if (instruction instanceof Instructions.SetQueueInstruction
        && ((Instructions.SetQueueInstruction) instruction).port() == null) {
      return Action.setQueue((int) ((Instructions.SetQueueInstruction) instruction).queueId());
    } else if (instruction instanceof L2ModificationInstruction.ModMplsLabelInstruction) {
      return Action.setMplsLabel(
          ((L2ModificationInstruction.ModMplsLabelInstruction) instruction).label().toInt());
    } else if (instruction.equals(Instructions.pushMpls())) {
      return Action.pushMpls();
    } else if (instruction instanceof L2ModificationInstruction.ModMplsHeaderInstruction
        && ((L2ModificationInstruction) instruction).subtype()
            == L2ModificationInstruction.L2SubType.MPLS_POP) {
      return Action.popMpls(
          Short.toUnsignedInt(
              ((L2ModificationInstruction.ModMplsHeaderInstruction) instruction)
                  .ethernetType()
                  .toShort()));
    } else if (instruction.equals(Instructions.pushVlan())) {
      return Action.pushVlan();
    } else if (instruction.equals(Instructions.popVlan())) {
      return Action.popVlan();
    }
    throw new Inexpressible("the action " + instruction);
  }

  private static int port(@Nullable PortNumber port) {
    if (port == null || !SwitchPort.isUsable(port.toLong())) {
      throw new Inexpressible("the port " + port);
    }
    return (int) port.toLong();
  }
}
