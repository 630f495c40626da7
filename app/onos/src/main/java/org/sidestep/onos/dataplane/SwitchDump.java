package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.onosproject.core.ApplicationId;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFMeterConfig;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.openflow.Inexpressible;
import org.sidestep.openflow.MeterCodec;
import org.sidestep.openflow.RuleCodec;

/** Everything that a switch holds, including what the engine's values cannot express. */
final class SwitchDump {
  private final List<HeldFlow> flows;
  private final Map<Integer, HeldGroup> groups;

  SwitchDump(List<HeldFlow> flows, List<HeldGroup> groups) {
    this.flows = flows;
    this.groups = Maps.uniqueIndex(groups, HeldGroup::id);
  }

  List<Flow> flowsOf(ApplicationId app) {
    return readable(heldBy(app).stream());
  }

  /** An application's flows that can be expressed. */
  List<HeldFlow> heldBy(ApplicationId app) {
    return flows.stream()
        .filter(flow -> flow.owner() == app.id() && flow.flow().isPresent())
        .collect(toImmutableList());
  }

  List<HeldFlow> all() {
    return flows;
  }

  /** The id of the application, which ONOS puts in the top 16 bits of a flow's cookie. */
  static short owner(U64 cookie) {
    return (short) (cookie.getValue() >>> 48);
  }

  static Set<Integer> metersUsedBy(List<Flow> users) {
    Set<Integer> used = new HashSet<>();
    users.forEach(flow -> flow.meter().ifPresent(used::add));
    return used;
  }

  /** By id. One that cannot be expressed gets no rate, and is passed on with the obstacle. */
  static Map<Integer, Meter> meters(
      List<OFMeterConfig> configs, BiConsumer<Integer, String> inexpressible) {
    Map<Integer, Meter> meters = new LinkedHashMap<>();
    for (OFMeterConfig config : configs) {
      int id = (int) config.getMeterId();
      try {
        meters.put(id, MeterCodec.decode(config));
      } catch (Inexpressible e) {
        meters.put(id, Meter.of(id, 0, 0));
        inexpressible.accept(id, Failures.describe(e));
      }
    }
    return meters;
  }

  List<Flow> flows() {
    return readable(flows.stream());
  }

  Set<Integer> groupIds() {
    return groups.keySet();
  }

  List<Group> groups(Set<Integer> ids) {
    return groups.values().stream()
        .filter(held -> ids.contains(held.id()))
        .flatMap(held -> held.group().stream())
        .collect(toImmutableList());
  }

  /** The groups that these flows lead to, each after those that it leads to itself. */
  Set<Integer> groupsUsedBy(List<Flow> users) {
    Set<Integer> seen = new HashSet<>();
    ImmutableSet.Builder<Integer> used = ImmutableSet.builder();
    users.forEach(flow -> visit(flow.actions(), seen, used));
    return used.build();
  }

  private void visit(List<Action> actions, Set<Integer> seen, ImmutableSet.Builder<Integer> used) {
    for (Action action : actions) {
      HeldGroup held = action.type() == Action.Type.GROUP ? groups.get(action.argument()) : null;
      if (held != null && seen.add(held.id())) {
        held.group()
            .ifPresent(group -> group.buckets().forEach(b -> visit(b.actions(), seen, used)));
        used.add(held.id());
      }
    }
  }

  /**
   * All that can be expressed, and a line for each other rule that the app's traffic could meet. It
   * meets no table that nothing leads to, and nothing in table 0 below the flows that admit it.
   */
  SwitchReport report(ApplicationId app, List<OFMeterConfig> configs) {
    List<Flow> readable = flows();
    Set<Integer> tables = new HashSet<>();
    readable.forEach(flow -> flow.nextTable().ifPresent(tables::add));
    int floor =
        flowsOf(app).stream()
            .filter(flow -> flow.key().table() == 0 && flow.nextTable().isPresent())
            .mapToInt(flow -> flow.key().priority())
            .min()
            .orElse(0);
    List<String> unreadable = new ArrayList<>();
    for (HeldFlow held : flows) {
      boolean met = held.table() == 0 ? held.priority() >= floor : tables.contains(held.table());
      if (met && held.flow().isEmpty()) {
        unreadable.add(
            "a flow in table "
                + held.table()
                + " at priority "
                + held.priority()
                + " has "
                + held.obstacle());
      }
    }
    for (int id : groupsUsedBy(readable)) {
      HeldGroup held = requireNonNull(groups.get(id));
      if (held.group().isEmpty()) {
        unreadable.add("group " + Integer.toUnsignedString(id) + " has " + held.obstacle());
      }
    }
    Map<Integer, String> obstacles = new LinkedHashMap<>();
    Map<Integer, Meter> meters = meters(configs, obstacles::put);
    meters.keySet().removeAll(obstacles.keySet());
    obstacles.keySet().retainAll(metersUsedBy(readable));
    obstacles.forEach((id, obstacle) -> unreadable.add("meter " + id + " has " + obstacle));
    return SwitchReport.of(
        SwitchRules.of(readable, groups(groupIds()), meters.values()), unreadable);
  }

  private static List<Flow> readable(Stream<HeldFlow> flows) {
    return flows.flatMap(held -> held.flow().stream()).collect(toImmutableList());
  }

  /** A flow, or the obstacle to expressing it. */
  @AutoValue
  abstract static class HeldFlow {
    abstract OFFlowStatsEntry entry();

    abstract Optional<Flow> flow();

    abstract String obstacle();

    static HeldFlow of(OFFlowStatsEntry entry) {
      try {
        return new AutoValue_SwitchDump_HeldFlow(entry, Optional.of(RuleCodec.decode(entry)), "");
      } catch (Inexpressible e) {
        return new AutoValue_SwitchDump_HeldFlow(entry, Optional.empty(), Failures.describe(e));
      }
    }

    final long cookie() {
      return entry().getCookie().getValue();
    }

    final short owner() {
      return SwitchDump.owner(entry().getCookie());
    }

    final int table() {
      return entry().getTableId().getValue();
    }

    final int priority() {
      return entry().getPriority();
    }
  }

  /** A group, or the obstacle to expressing it. */
  @AutoValue
  abstract static class HeldGroup {
    abstract int id();

    abstract Optional<Group> group();

    abstract String obstacle();

    static HeldGroup of(OFGroupDescStatsEntry entry) {
      return of(entry.getGroup().getGroupNumber(), () -> RuleCodec.decode(entry));
    }

    static HeldGroup of(int id, Supplier<Group> decoder) {
      try {
        return new AutoValue_SwitchDump_HeldGroup(id, Optional.of(decoder.get()), "");
      } catch (Inexpressible e) {
        return new AutoValue_SwitchDump_HeldGroup(id, Optional.empty(), Failures.describe(e));
      }
    }
  }
}
