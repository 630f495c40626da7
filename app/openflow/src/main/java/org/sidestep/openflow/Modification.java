package org.sidestep.openflow;

import static org.sidestep.openflow.RuleCodec.OF13;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.projectfloodlight.openflow.protocol.OFGroupMod;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.types.OFGroup;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;

/** An OpenFlow 1.3 message that changes a switch's rules. */
public final class Modification {
  private final OFMessage message;
  private final Object subject;

  private Modification(OFMessage message, Object subject) {
    this.message = message;
    this.subject = subject;
  }

  /** The messages for some changes. Each flow that is added gets the given cookie. */
  public static List<Modification> of(Changes changes, ToLongFunction<Flow> cookie) {
    List<Modification> all = new ArrayList<>();
    changes.addMeters().forEach(meter -> all.add(put(OFMeterModCommand.ADD, meter)));
    changes.modifyMeters().forEach(meter -> all.add(put(OFMeterModCommand.MODIFY, meter)));
    changes.addGroups().forEach(group -> all.add(put(OF13.buildGroupAdd(), group)));
    changes.modifyGroups().forEach(group -> all.add(put(OF13.buildGroupModify(), group)));
    for (Flow flow : changes.putFlows()) {
      all.add(new Modification(RuleCodec.put(flow, cookie.applyAsLong(flow)), flow));
    }
    changes.removeFlows().forEach(flow -> all.add(new Modification(RuleCodec.remove(flow), flow)));
    changes.removeGroups().forEach(group -> all.add(removeGroup(group.id())));
    changes.removeMeters().forEach(meter -> all.add(removeMeter(meter.id())));
    return all;
  }

  public static Modification removeGroup(int id) {
    return new Modification(
        OF13.buildGroupDelete().setGroupType(OFGroupType.ALL).setGroup(OFGroup.of(id)).build(),
        "the removal of group " + Integer.toUnsignedString(id));
  }

  public static Modification removeMeter(int id) {
    return new Modification(
        MeterCodec.remove(OF13, id), "the removal of meter " + Integer.toUnsignedString(id));
  }

  public OFMessage message() {
    return message;
  }

  /** What to name if the switch rejects it. */
  public Object subject() {
    return subject;
  }

  private static Modification put(OFGroupMod.Builder message, Group group) {
    return new Modification(
        RuleCodec.encode(message, group), "group " + Integer.toUnsignedString(group.id()));
  }

  private static Modification put(OFMeterModCommand verb, Meter meter) {
    return new Modification(MeterCodec.put(OF13, verb, meter), meter);
  }
}
