package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsReply;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.openflow.Inexpressible;
import org.sidestep.openflow.MeterCodec;
import org.sidestep.openflow.Modification;
import org.sidestep.openflow.RuleCodec;
import org.sidestep.openflow.SwitchException;

/**
 * A switch's rules, sorted into those that the engine's values express and the strays.
 *
 * <p>Each entry is parsed alone, so one with an unknown extension does not hide the rest. A stray
 * flow is removed by the very bytes of its match, which need not be understood.
 */
final class Dump {
  private static final int MULTIPART_HEADER = 16;

  // Offsets in a reply that holds one entry.
  private static final int GROUP_ID = MULTIPART_HEADER + 4;
  private static final int METER_ID = MULTIPART_HEADER + 4;
  private static final int FLOW_TABLE = MULTIPART_HEADER + 2;
  private static final int FLOW_PRIORITY = MULTIPART_HEADER + 12;
  private static final int FLOW_COOKIE = MULTIPART_HEADER + 24;
  private static final int FLOW_MATCH = MULTIPART_HEADER + 48;

  private static final int FLOW_MOD_MATCH = 48;
  private static final int LAST_METER = 0xffff_0000;

  private final Map<FlowKey, Flow> flows = new LinkedHashMap<>();
  private final Map<Integer, Group> groups = new LinkedHashMap<>();
  private final Map<Integer, Meter> meters = new LinkedHashMap<>();
  private final List<String> strays = new ArrayList<>();
  private final List<Command> removals = new ArrayList<>();

  /** Takes the parts of the replies that list the flows, the groups and the meters. */
  Dump(List<Frame> flowParts, List<Frame> groupParts, List<Frame> meterParts) {
    flowParts.forEach(part -> entries(part).forEach(this::addFlow));
    groupParts.forEach(part -> entries(part).forEach(this::addGroup));
    meterParts.forEach(part -> entries(part).forEach(this::addMeter));
  }

  SwitchReport report() {
    return SwitchReport.of(
        SwitchRules.of(flows.values(), groups.values(), meters.values()), strays);
  }

  /** The commands that remove the strays. */
  List<Command> removals() {
    return removals;
  }

  private static List<Frame> entries(Frame part) {
    byte[] header = part.slice(0, MULTIPART_HEADER);
    List<Frame> entries = new ArrayList<>();
    for (int at = MULTIPART_HEADER; at < part.length(); at += part.u16(at)) {
      if (part.u16(at) < 8) {
        throw new SwitchException("its list of rules is malformed");
      }
      entries.add(new Frame(Bytes.concat(header, part.slice(at, at + part.u16(at)))));
    }
    return entries;
  }

  private void addFlow(Frame entry) {
    try {
      Flow flow = RuleCodec.decode(parse(entry, OFFlowStatsReply.class).getEntries().get(0));
      flows.put(flow.key(), flow);
    } catch (Inexpressible e) {
      int table = entry.u8(FLOW_TABLE);
      int priority = entry.u16(FLOW_PRIORITY);
      String name = "a flow in table " + table + " at priority " + priority;
      strays.add(name + " has " + e.getMessage());
      removals.add(Command.of(removal(entry, table, priority), "the removal of " + name));
    }
  }

  private void addGroup(Frame entry) {
    try {
      Group group = RuleCodec.decode(parse(entry, OFGroupDescStatsReply.class).getEntries().get(0));
      groups.put(group.id(), group);
    } catch (Inexpressible e) {
      int id = entry.i32(GROUP_ID);
      if (Integer.compareUnsigned(id, OFGroup.MAX.getGroupNumber()) > 0) {
        throw new SwitchException("it lists a group with a reserved id");
      }
      strays.add("group " + Integer.toUnsignedString(id) + " has " + e.getMessage());
      removals.add(Command.of(Modification.removeGroup(id)));
    }
  }

  /** The virtual meters, which guard the switch's way to its controller, are left alone. */
  private void addMeter(Frame entry) {
    int id = entry.i32(METER_ID);
    if (Integer.compareUnsigned(id, LAST_METER) > 0) {
      return;
    }
    try {
      meters.put(
          id, MeterCodec.decode(parse(entry, OFMeterConfigStatsReply.class).getEntries().get(0)));
    } catch (Inexpressible e) {
      strays.add("meter " + Integer.toUnsignedString(id) + " has " + e.getMessage());
      removals.add(Command.of(Modification.removeMeter(id)));
    }
  }

  private static <T extends OFMessage> T parse(Frame entry, Class<T> kind) {
    return entry.tryParse(kind).orElseThrow(() -> new Inexpressible("an unknown extension"));
  }

  /** It names the cookie, so that it spares a flow of ours that has since replaced the stray. */
  private static Frame removal(Frame entry, int table, int priority) {
    Frame delete =
        Frame.of(
            OF13.buildFlowDeleteStrict()
                .setTableId(TableId.of(table))
                .setPriority(priority)
                .setCookie(U64.of(Longs.fromByteArray(entry.slice(FLOW_COOKIE, FLOW_COOKIE + 8))))
                .setCookieMask(U64.NO_MASK)
                .build());
    int paddedLength = (entry.u16(FLOW_MATCH + 2) + 7) / 8 * 8;
    byte[] match = entry.slice(FLOW_MATCH, FLOW_MATCH + paddedLength);
    return new Frame(Bytes.concat(delete.slice(0, FLOW_MOD_MATCH), match));
  }
}
