package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.onosproject.core.ApplicationId;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.openflow.Inexpressible;
import org.sidestep.openflow.RuleCodec;

/** Everything that a switch holds, including what the engine's values cannot express. */
final class Holdings {
  private final List<HeldFlow> flows;
  private final Map<Integer, HeldGroup> groups;

  Holdings(List<HeldFlow> flows, List<HeldGroup> groups) {
    this.flows = flows;
    this.groups = Maps.uniqueIndex(groups, HeldGroup::id);
  }

  List<Flow> flowsOf(ApplicationId app) {
    return readable(flows.stream().filter(flow -> flow.owner() == app.id()));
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
  SwitchReport report(ApplicationId app, List<Meter> meters) {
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
    return SwitchReport.of(SwitchRules.of(readable, groups(groupIds()), meters), unreadable);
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
        return new AutoValue_Holdings_HeldFlow(entry, Optional.of(RuleCodec.decode(entry)), "");
      } catch (Inexpressible e) {
        return new AutoValue_Holdings_HeldFlow(entry, Optional.empty(), Failures.describe(e));
      }
    }

    /** The id of the application, which ONOS puts in the top 16 bits of the cookie. */
    final short owner() {
      return (short) (entry().getCookie().getValue() >>> 48);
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
        return new AutoValue_Holdings_HeldGroup(id, Optional.of(decoder.get()), "");
      } catch (Inexpressible e) {
        return new AutoValue_Holdings_HeldGroup(id, Optional.empty(), Failures.describe(e));
      }
    }
  }
}
