package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.sidestep.embedded.Frame.OF13;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.action.OFActionGroup;
import org.projectfloodlight.openflow.protocol.action.OFActionOutput;
import org.projectfloodlight.openflow.protocol.action.OFActionSetField;
import org.projectfloodlight.openflow.protocol.action.OFActionSetQueue;
import org.projectfloodlight.openflow.protocol.action.OFActions;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.sidestep.engine.model.SwitchPort;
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
    OFActions actions = OF13.actions();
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
      OFActionOutput output = (OFActionOutput) action;
      int port = output.getPort().getPortNumber();
      if (SwitchPort.isUsable(port)) {
        return Action.output(port);
      } else if (output.getPort().equals(OFPort.IN_PORT)) {
        return Action.outputInPort();
      }
    } else if (action instanceof OFActionGroup) {
      return Action.group(((OFActionGroup) action).getGroup().getGroupNumber());
    } else if (action instanceof OFActionSetQueue) {
      return Action.setQueue((int) ((OFActionSetQueue) action).getQueueId());
    } else if (action instanceof OFActionSetField) {
      Map.Entry<Field, Long> set = MatchCodec.decode(((OFActionSetField) action).getField());
      if (set.getKey() == Field.VLAN_VID) {
        return Action.setVlanVid(set.getValue().intValue());
      } else if (set.getKey() == Field.VLAN_PCP) {
        return Action.setVlanPcp(set.getValue().intValue());
      }
    }
    return Stream.of(Action.popVlan(), Action.pushVlan(), Action.outputController())
        .filter(plain -> encode(plain).equals(action))
        .findFirst()
        .orElseThrow(() -> new Inexpressible("has a foreign " + action.getType() + " action"));
  }
}
