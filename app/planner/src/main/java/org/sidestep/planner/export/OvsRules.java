package org.sidestep.planner.export;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/**
 * A plan's rules for one switch, as {@code ovs-ofctl add-flows}, {@code add-groups} and {@code
 * add-meter} take them.
 */
public final class OvsRules {
  /** OpenFlow sets this bit in a VID to say that the tag is there. */
  private static final int VID_PRESENT = 0x1000;

  private OvsRules() {}

  /** One flow on each line, by table and falling priority. */
  public static String flows(SwitchRules rules) {
    StringBuilder text = new StringBuilder();
    rules.flows().values().stream()
        .sorted(
            Comparator.<Flow>comparingInt(flow -> flow.key().table())
                .thenComparingInt(flow -> -flow.key().priority()))
        .forEach(flow -> text.append(flow(flow)).append('\n'));
    return text.toString();
  }

  /** One group on each line, after any that it leads to. */
  public static String groups(SwitchRules rules) {
    StringBuilder text = new StringBuilder();
    Set<Integer> written = new HashSet<>();
    rules.groups().keySet().forEach(id -> group(rules, id, written, text));
    return text.toString();
  }

  /** One meter on each line. */
  public static String meters(SwitchRules rules) {
    StringBuilder text = new StringBuilder();
    for (Meter meter : rules.meters().values()) {
      text.append("meter=" + meter.id())
          .append(meter.unit() == Meter.Unit.PACKETS ? ",pktps" : ",kbps")
          .append(",burst,band=type=drop,rate=" + meter.rate() + ",burst_size=" + meter.burst())
          .append('\n');
    }
    return text.toString();
  }

  private static void group(SwitchRules rules, int id, Set<Integer> written, StringBuilder text) {
    if (!written.add(id)) {
      return;
    }
    Group group = Objects.requireNonNull(rules.groups().get(id));
    StringJoiner line = new StringJoiner(",", "", "\n");
    line.add("group_id=" + Integer.toUnsignedString(id));
    line.add(group.type() == Group.Type.ALL ? "type=all" : "type=ff");
    for (Bucket bucket : group.buckets()) {
      bucket.actions().stream()
          .filter(action -> action.type() == Action.Type.GROUP)
          .forEach(action -> group(rules, action.argument(), written, text));
      String watch =
          bucket.watchPort().isPresent() ? "watch_port:" + bucket.watchPort().getAsInt() + "," : "";
      line.add("bucket=" + watch + "actions=" + actions(bucket.actions()));
    }
    text.append(line);
  }

  private static String flow(Flow flow) {
    StringJoiner line = new StringJoiner(",");
    line.add("table=" + flow.key().table()).add("priority=" + flow.key().priority());
    Match match = flow.key().match();
    match.fields().forEach((field, value) -> line.add(field(field, value, match.mask(field))));
    StringJoiner effects = new StringJoiner(",").setEmptyValue("drop");
    flow.meter().ifPresent(id -> effects.add("meter:" + id));
    effects.merge(actions(flow.actions()));
    flow.metadata().ifPresent(value -> effects.add("write_metadata:" + hex(value)));
    flow.nextTable().ifPresent(table -> effects.add("goto_table:" + table));
    return line.add("actions=" + effects).toString();
  }

  private static String field(Field field, long value, long mask) {
    String mac = mask == Match.EXACT ? "" : "/" + Mac.of(mask);
    switch (field) {
      case IN_PORT:
        return "in_port=" + value;
      case METADATA:
        return "metadata=" + hex(value);
      case ETH_DST:
        return "dl_dst=" + Mac.of(value) + mac;
      case ETH_SRC:
        return "dl_src=" + Mac.of(value) + mac;
      case ETH_TYPE:
        return "dl_type=" + hex(value);
      case VLAN_VID:
        return "dl_vlan=" + value;
      case VLAN_PCP:
        return "dl_vlan_pcp=" + value;
      case NO_VLAN:
        return "vlan_tci=0x0000/0x1fff";
      case ANY_VLAN:
        return "vlan_tci=0x1000/0x1000";
      case MPLS_LABEL:
        return "mpls_label=" + value;
      case IP_PROTO:
        return "nw_proto=" + value;
      case ICMPV6_TYPE:
        return "icmpv6_type=" + value;
      default:
        throw new IllegalArgumentException("only detours and LSPs match " + field);
    }
  }

  private static StringJoiner actions(List<Action> actions) {
    StringJoiner text = new StringJoiner(",").setEmptyValue("drop");
    actions.forEach(action -> text.add(action(action)));
    return text;
  }

  private static String action(Action action) {
    switch (action.type()) {
      case PUSH_VLAN:
        return "push_vlan:0x8100";
      case PUSH_MPLS:
        return "push_mpls:0x8847";
      case SET_VLAN_VID:
        return "set_field:" + (VID_PRESENT | action.argument()) + "->vlan_vid";
      case SET_VLAN_PCP:
        return "set_field:" + action.argument() + "->vlan_pcp";
      case SET_MPLS_LABEL:
        return "set_field:" + action.argument() + "->mpls_label";
      case OUTPUT_IN_PORT:
        return "in_port";
      case OUTPUT_CONTROLLER:
        return "controller";
      default:
        // The others are spelt alike here and there.
        return action.toString();
    }
  }

  private static String hex(long value) {
    return "0x" + Long.toHexString(value);
  }
}
