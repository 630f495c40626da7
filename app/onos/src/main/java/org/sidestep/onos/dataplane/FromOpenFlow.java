package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMatchV3;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.action.OFActionGroup;
import org.projectfloodlight.openflow.protocol.action.OFActionOutput;
import org.projectfloodlight.openflow.protocol.action.OFActionPopVlan;
import org.projectfloodlight.openflow.protocol.action.OFActionPushVlan;
import org.projectfloodlight.openflow.protocol.action.OFActionSetField;
import org.projectfloodlight.openflow.protocol.action.OFActionSetQueue;
import org.projectfloodlight.openflow.protocol.instruction.OFInstruction;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionApplyActions;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionClearActions;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionGotoTable;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionWriteMetadata;
import org.projectfloodlight.openflow.protocol.oxm.OFOxm;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmEthType;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmIcmpv6Type;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmInPort;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmIpProto;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmMetadata;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmVlanPcp;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmVlanVid;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmVlanVidMasked;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.OFVlanVidMatch;
import org.projectfloodlight.openflow.types.TransportPort;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.onos.dataplane.Holdings.HeldFlow;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;
import org.sidestep.onos.dataplane.Holdings.Inexpressible;

/** The rules in a switch's own replies as the engine's. */
final class FromOpenFlow {
  private FromOpenFlow() {}

  static HeldFlow flow(OFFlowStatsEntry entry) {
    int table = entry.getTableId().getValue();
    return HeldFlow.of(
        entry.getCookie().getValue(), table, entry.getPriority(), () -> flow(table, entry));
  }

  private static Flow flow(int table, OFFlowStatsEntry entry) {
    if (entry.getIdleTimeout() != 0 || entry.getHardTimeout() != 0) {
      throw new Inexpressible("a timeout");
    }
    List<Action> actions = List.of();
    OptionalLong metadata = OptionalLong.empty();
    OptionalInt next = OptionalInt.empty();
    for (OFInstruction instruction : entry.getInstructions()) {
      if (instruction instanceof OFInstructionApplyActions) {
        actions = actions(((OFInstructionApplyActions) instruction).getActions());
      } else if (instruction instanceof OFInstructionGotoTable) {
        next = OptionalInt.of(((OFInstructionGotoTable) instruction).getTableId().getValue());
      } else if (instruction instanceof OFInstructionWriteMetadata
          && ((OFInstructionWriteMetadata) instruction).getMetadataMask().equals(U64.NO_MASK)) {
        metadata =
            OptionalLong.of(((OFInstructionWriteMetadata) instruction).getMetadata().getValue());
      } else if (!(instruction instanceof OFInstructionClearActions)) {
        // ONOS's own flows clear the action set, which changes nothing where no flow fills it.
        throw new Inexpressible("the instruction " + instruction.getType());
      }
    }
    Match match = match(((OFMatchV3) entry.getMatch()).getOxmList());
    return Flow.of(FlowKey.of(table, entry.getPriority(), match), actions, metadata, next);
  }

  static HeldGroup group(OFGroupDescStatsEntry entry) {
    int id = entry.getGroup().getGroupNumber();
    return HeldGroup.of(
        id,
        () -> {
          boolean failover = entry.getGroupType() == OFGroupType.FF;
          if (!failover && entry.getGroupType() != OFGroupType.ALL) {
            throw new Inexpressible("the type " + entry.getGroupType());
          }
          List<Bucket> buckets = new ArrayList<>();
          for (OFBucket bucket : entry.getBuckets()) {
            if (failover && !bucket.getWatchGroup().equals(OFGroup.ANY)) {
              throw new Inexpressible("a bucket that watches a group");
            }
            List<Action> actions = actions(bucket.getActions());
            buckets.add(
                failover
                    ? Bucket.watching(port(bucket.getWatchPort()), actions)
                    : Bucket.of(actions));
          }
          return Group.of(id, failover ? Group.Type.FAST_FAILOVER : Group.Type.ALL, buckets);
        });
  }

  private static Match match(Iterable<OFOxm<?>> oxms) {
    Match match = Match.any();
    boolean matchesPcp = Iterables.any(oxms, oxm -> oxm instanceof OFOxmVlanPcp);
    for (OFOxm<?> oxm : oxms) {
      boolean prerequisite =
          matchesPcp
              && oxm instanceof OFOxmVlanVidMasked
              && oxm.getValue().equals(OFVlanVidMatch.PRESENT)
              && oxm.getMask().equals(OFVlanVidMatch.PRESENT);
      if (!prerequisite) {
        match = and(match, oxm);
      }
    }
    return match;
  }

  private static Match and(Match match, OFOxm<?> oxm) {
    switch (oxm.getMatchField().id) {
      case ETH_DST:
        return andBits(match, Field.ETH_DST, oxm);
      case ETH_SRC:
        return andBits(match, Field.ETH_SRC, oxm);
      case TCP_SRC:
      case UDP_SRC:
        return andBits(match, Field.L4_SRC, oxm);
      case TCP_DST:
      case UDP_DST:
        return andBits(match, Field.L4_DST, oxm);
      default:
        return andExactly(match, oxm);
    }
  }

  private static Match andBits(Match match, Field field, OFOxm<?> oxm) {
    return match.andBits(
        field, bits(oxm.getValue()), oxm.isMasked() ? bits(oxm.getMask()) : Match.EXACT);
  }

  private static long bits(Object value) {
    return value instanceof MacAddress
        ? ((MacAddress) value).getLong()
        : ((TransportPort) value).getPort();
  }

  private static Match andExactly(Match match, OFOxm<?> oxm) {
    if (oxm instanceof OFOxmInPort) {
      return match.and(Field.IN_PORT, port(((OFOxmInPort) oxm).getValue()));
    } else if (oxm instanceof OFOxmMetadata) {
      return match.and(Field.METADATA, ((OFOxmMetadata) oxm).getValue().getValue().getValue());
    } else if (oxm instanceof OFOxmEthType) {
      return match.and(Field.ETH_TYPE, ((OFOxmEthType) oxm).getValue().getValue());
    } else if (oxm instanceof OFOxmVlanVid && ((OFOxmVlanVid) oxm).getValue().isPresentBitSet()) {
      return match.and(Field.VLAN_VID, ((OFOxmVlanVid) oxm).getValue().getVlan());
    } else if (oxm instanceof OFOxmVlanPcp) {
      return match.and(Field.VLAN_PCP, ((OFOxmVlanPcp) oxm).getValue().getValue());
    } else if (oxm instanceof OFOxmIpProto) {
      return match.and(Field.IP_PROTO, ((OFOxmIpProto) oxm).getValue().getIpProtocolNumber());
    } else if (oxm instanceof OFOxmIcmpv6Type) {
      return match.and(Field.ICMPV6_TYPE, ((OFOxmIcmpv6Type) oxm).getValue().getValue());
    }
    throw new Inexpressible(
        (oxm.isMasked() ? "a masked match on " : "a match on ") + oxm.getMatchField().getName());
  }

  private static List<Action> actions(List<OFAction> actions) {
    return actions.stream().map(FromOpenFlow::action).collect(toImmutableList());
  }

  private static Action action(OFAction action) {
    if (action instanceof OFActionOutput) {
      OFPort port = ((OFActionOutput) action).getPort();
      if (port.equals(OFPort.IN_PORT)) {
        return Action.outputInPort();
      }
      return port.equals(OFPort.CONTROLLER) ? Action.outputController() : Action.output(port(port));
    } else if (action instanceof OFActionGroup) {
      return Action.group(((OFActionGroup) action).getGroup().getGroupNumber());
    } else if (action instanceof OFActionSetQueue) {
      return Action.setQueue((int) ((OFActionSetQueue) action).getQueueId());
    } else if (action instanceof OFActionPopVlan) {
      return Action.popVlan();
    } else if (action instanceof OFActionPushVlan
        && ((OFActionPushVlan) action).getEthertype().equals(EthType.VLAN_FRAME)) {
      return Action.pushVlan();
    } else if (action instanceof OFActionSetField) {
      OFOxm<?> field = ((OFActionSetField) action).getField();
      if (field instanceof OFOxmVlanVid) {
        return Action.setVlanVid(((OFOxmVlanVid) field).getValue().getVlan());
      } else if (field instanceof OFOxmVlanPcp) {
        return Action.setVlanPcp(((OFOxmVlanPcp) field).getValue().getValue());
      }
    }
    throw new Inexpressible("the action " + action.getType());
  }

  private static int port(OFPort port) {
    if (!SwitchPort.isUsable(port.getPortNumber())) {
      throw new Inexpressible("the port " + port);
    }
    return port.getPortNumber();
  }
}
