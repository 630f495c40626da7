package org.sidestep.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.action.OFActionGroup;
import org.projectfloodlight.openflow.protocol.action.OFActionOutput;
import org.projectfloodlight.openflow.protocol.action.OFActionPopMpls;
import org.projectfloodlight.openflow.protocol.action.OFActionPopVlan;
import org.projectfloodlight.openflow.protocol.action.OFActionPushMpls;
import org.projectfloodlight.openflow.protocol.action.OFActionPushVlan;
import org.projectfloodlight.openflow.protocol.action.OFActionSetField;
import org.projectfloodlight.openflow.protocol.action.OFActionSetQueue;
import org.projectfloodlight.openflow.protocol.action.OFActions;
import org.projectfloodlight.openflow.protocol.oxm.OFOxm;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmMplsLabel;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmVlanPcp;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmVlanVid;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;

/** Translates actions to OpenFlow and back. */
final class ActionCodec {
  /** As a maximum length: send the whole packet, and keep no copy in the switch. */
  private static final int NO_BUFFER = 0xffff;

  private ActionCodec() {}

  static List<OFAction> encode(List<Action> actions) {
    return actions.stream().map(ActionCodec::encode).collect(toImmutableList());
  }

  static OFAction encode(Action action) {
    OFActions actions = RuleCodec.OF13.actions();
    int argument = action.argument();
    switch (action.type()) {
      case POP_VLAN:
        return actions.popVlan();
      case PUSH_VLAN:
        return actions.pushVlan(EthType.VLAN_FRAME);
      case SET_VLAN_VID:
        return actions.setField(MatchCodec.encode(Field.VLAN_VID, argument));
      case SET_VLAN_PCP:
        return actions.setField(MatchCodec.encode(Field.VLAN_PCP, argument));
      case POP_MPLS:
        return actions.popMpls(EthType.of(argument));
      case PUSH_MPLS:
        return actions.pushMpls(EthType.MPLS_UNICAST);
      case SET_MPLS_LABEL:
        return actions.setField(MatchCodec.encode(Field.MPLS_LABEL, argument));
      case SET_QUEUE:
        return actions.setQueue(Integer.toUnsignedLong(argument));
      case GROUP:
        return actions.group(OFGroup.of(argument));
      case OUTPUT:
        return actions.output(OFPort.of(argument), 0);
      case OUTPUT_IN_PORT:
        return actions.output(OFPort.IN_PORT, 0);
      case OUTPUT_CONTROLLER:
        return actions.output(OFPort.CONTROLLER, NO_BUFFER);
      default:
        throw new AssertionError(action);
    }
  }

  static List<Action> decode(List<OFAction> actions) {
    return actions.stream().map(ActionCodec::decode).collect(toImmutableList());
  }

  private static Action decode(OFAction action) {
    if (action instanceof OFActionOutput) {
      return output((OFActionOutput) action);
    } else if (action instanceof OFActionGroup) {
      return Action.group(((OFActionGroup) action).getGroup().getGroupNumber());
    } else if (action instanceof OFActionSetQueue) {
      return Action.setQueue((int) ((OFActionSetQueue) action).getQueueId());
    } else if (action instanceof OFActionSetField) {
      return setField(((OFActionSetField) action).getField());
    } else if (action instanceof OFActionPopVlan) {
      return Action.popVlan();
    } else if (action instanceof OFActionPopMpls) {
      return Action.popMpls(((OFActionPopMpls) action).getEthertype().getValue());
    } else if (action instanceof OFActionPushVlan
        && ((OFActionPushVlan) action).getEthertype().equals(EthType.VLAN_FRAME)) {
      return Action.pushVlan();
    } else if (action instanceof OFActionPushMpls
        && ((OFActionPushMpls) action).getEthertype().equals(EthType.MPLS_UNICAST)) {
      return Action.pushMpls();
    }
    throw new Inexpressible("the action " + action.getType());
  }

  private static Action output(OFActionOutput output) {
    if (output.getPort().equals(OFPort.IN_PORT)) {
      return Action.outputInPort();
    } else if (!output.getPort().equals(OFPort.CONTROLLER)) {
      return Action.output(MatchCodec.port(output.getPort()));
    } else if (output.getMaxLen() == NO_BUFFER) {
      return Action.outputController();
    }
    throw new Inexpressible("an output of part of the packet");
  }

  private static Action setField(OFOxm<?> field) {
    if (field instanceof OFOxmVlanVid) {
      return Action.setVlanVid(((OFOxmVlanVid) field).getValue().getVlan());
    } else if (field instanceof OFOxmVlanPcp) {
      return Action.setVlanPcp(((OFOxmVlanPcp) field).getValue().getValue());
    } else if (field instanceof OFOxmMplsLabel) {
      return Action.setMplsLabel(((OFOxmMplsLabel) field).getValue().getRaw());
    }
    throw new Inexpressible("a change to " + field.getMatchField().getName());
  }
}
