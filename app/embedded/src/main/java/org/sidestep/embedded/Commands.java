package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import java.util.ArrayList;
import java.util.List;
import org.projectfloodlight.openflow.protocol.OFGroupMod;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.types.OFGroup;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.openflow.MeterCodec;
import org.sidestep.openflow.RuleCodec;

/** The commands that change a switch's rules. */
final class Commands {
  /** "Sidestep" in ASCII. It marks our flows for whoever reads a dump. */
  private static final long COOKIE = 0x5369_6465_7374_6570L;

  private Commands() {}

  static List<Command> of(Changes changes) {
    List<Command> commands = new ArrayList<>();
    changes.addMeters().forEach(meter -> commands.add(put(OFMeterModCommand.ADD, meter)));
    changes.modifyMeters().forEach(meter -> commands.add(put(OFMeterModCommand.MODIFY, meter)));
    changes.addGroups().forEach(group -> commands.add(put(OF13.buildGroupAdd(), group)));
    changes.modifyGroups().forEach(group -> commands.add(put(OF13.buildGroupModify(), group)));
    changes.putFlows().forEach(flow -> commands.add(command(RuleCodec.put(flow, COOKIE), flow)));
    changes.removeFlows().forEach(flow -> commands.add(command(RuleCodec.remove(flow), flow)));
    changes.removeGroups().forEach(group -> commands.add(removeGroup(group.id())));
    changes.removeMeters().forEach(meter -> commands.add(removeMeter(meter.id())));
    return commands;
  }

  static Command removeGroup(int id) {
    return command(
        OF13.buildGroupDelete().setGroupType(OFGroupType.ALL).setGroup(OFGroup.of(id)).build(),
        "the removal of group " + Integer.toUnsignedString(id));
  }

  static Command removeMeter(int id) {
    return command(
        MeterCodec.remove(OF13, id), "the removal of meter " + Integer.toUnsignedString(id));
  }

  private static Command put(OFGroupMod.Builder message, Group group) {
    return command(
        RuleCodec.encode(message, group), "group " + Integer.toUnsignedString(group.id()));
  }

  private static Command put(OFMeterModCommand verb, Meter meter) {
    return command(MeterCodec.put(OF13, verb, meter), meter);
  }

  private static Command command(OFMessage message, Object subject) {
    return Command.of(Frame.of(message), subject);
  }
}
