package org.sidestep.cli.bench;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Iterables;
import com.google.common.collect.Table;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The tables of a switch that forwards nothing. Whatever is read from it is made anew, down to the
 * last action, as it is when a host parses a real switch's reply.
 */
final class IdleSwitch {
  private final Table<Integer, FlowKey, Flow> flows = HashBasedTable.create();
  private final Map<Integer, Group> groups = new HashMap<>();
  private final Map<Integer, Meter> meters = new HashMap<>();

  synchronized void apply(Changes changes) {
    Iterables.concat(changes.addGroups(), changes.modifyGroups())
        .forEach(group -> groups.put(group.id(), group));
    Iterables.concat(changes.addMeters(), changes.modifyMeters())
        .forEach(meter -> meters.put(meter.id(), meter));
    changes.putFlows().forEach(flow -> flows.put(flow.key().table(), flow.key(), flow));
    changes.removeFlows().forEach(flow -> flows.remove(flow.key().table(), flow.key()));
    changes.removeGroups().forEach(group -> groups.remove(group.id()));
    changes.removeMeters().forEach(meter -> meters.remove(meter.id()));
  }

  synchronized void wipeFlows() {
    flows.clear();
  }

  synchronized int size() {
    return flows.size() + groups.size() + meters.size();
  }

  /** The very objects that it holds, which are not for the controller. */
  synchronized SwitchRules rules() {
    return SwitchRules.of(flows.values(), groups.values(), meters.values());
  }

  synchronized SwitchRules read() {
    return SwitchRules.of(
        copies(flows.values(), IdleSwitch::copy),
        copies(groups.values(), IdleSwitch::copy),
        copies(
            meters.values(),
            meter -> Meter.of(meter.id(), meter.unit(), meter.rate(), meter.burst())));
  }

  /** The counters of a table whose flows have all counted so many bytes. */
  synchronized Map<FlowKey, Long> counters(int table, long bytes) {
    return flows.row(table).keySet().stream()
        .collect(toImmutableMap(IdleSwitch::copy, key -> bytes));
  }

  private static Flow copy(Flow flow) {
    Flow copy = Flow.of(copy(flow.key()), copy(flow.actions()));
    copy = flow.metadata().isPresent() ? copy.writing(flow.metadata().getAsLong()) : copy;
    copy = flow.nextTable().isPresent() ? copy.thenTable(flow.nextTable().getAsInt()) : copy;
    return flow.meter().isPresent() ? copy.meteredBy(flow.meter().getAsInt()) : copy;
  }

  private static FlowKey copy(FlowKey key) {
    Match copy = Match.any();
    for (Map.Entry<Field, Long> entry : key.match().fields().entrySet()) {
      Field field = entry.getKey();
      copy =
          key.match().mask(field) != Match.EXACT
              ? copy.andBits(field, entry.getValue(), key.match().mask(field))
              : copy.and(field, entry.getValue());
    }
    return FlowKey.of(key.table(), key.priority(), copy);
  }

  private static Group copy(Group group) {
    return Group.of(
        group.id(),
        group.type(),
        copies(group.buckets(), bucket -> Bucket.of(bucket.watchPort(), copy(bucket.actions()))));
  }

  private static List<Action> copy(List<Action> actions) {
    return copies(actions, action -> Action.of(action.type(), action.argument()));
  }

  private static <T> List<T> copies(Collection<T> originals, UnaryOperator<T> copy) {
    return originals.stream().map(copy).collect(toImmutableList());
  }
}
