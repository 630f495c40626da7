package org.sidestep.engine.rules;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;

/** The flows, groups and meters of one switch. */
@AutoValue
public abstract class SwitchRules {
  public abstract ImmutableMap<FlowKey, Flow> flows();

  public abstract ImmutableMap<Integer, Group> groups();

  public abstract ImmutableMap<Integer, Meter> meters();

  public static SwitchRules none() {
    return of(List.of(), List.of());
  }

  /** Takes flows with distinct keys and groups with distinct ids. */
  public static SwitchRules of(Collection<Flow> flows, Collection<Group> groups) {
    return of(flows, groups, List.of());
  }

  public static SwitchRules of(
      Collection<Flow> flows, Collection<Group> groups, Collection<Meter> meters) {
    return new AutoValue_SwitchRules(
        Maps.uniqueIndex(flows, Flow::key),
        Maps.uniqueIndex(groups, Group::id),
        Maps.uniqueIndex(meters, Meter::id));
  }

  public final int size() {
    return flows().size() + groups().size() + meters().size();
  }

  /**
   * What the switch holds after these changes. As in OpenFlow, a group or meter takes its flows
   * along.
   */
  public final SwitchRules after(Changes changes) {
    ImmutableMap<FlowKey, Flow> flows =
        changed(flows(), Flow::key, changes.putFlows(), changes.removeFlows());
    if (!changes.removeGroups().isEmpty() || !changes.removeMeters().isEmpty()) {
      flows = changed(flows, Flow::key, List.of(), takenAlong(flows.values(), changes));
    }
    return new AutoValue_SwitchRules(
        flows,
        changed(
            groups(),
            Group::id,
            Iterables.concat(changes.addGroups(), changes.modifyGroups()),
            changes.removeGroups()),
        changed(
            meters(),
            Meter::id,
            Iterables.concat(changes.addMeters(), changes.modifyMeters()),
            changes.removeMeters()));
  }

  private static List<Flow> takenAlong(Collection<Flow> flows, Changes changes) {
    Set<Action> lostGroups = new HashSet<>();
    changes.removeGroups().forEach(group -> lostGroups.add(Action.group(group.id())));
    Set<OptionalInt> lostMeters = new HashSet<>();
    changes.removeMeters().forEach(meter -> lostMeters.add(OptionalInt.of(meter.id())));
    return flows.stream()
        .filter(
            flow ->
                lostMeters.contains(flow.meter())
                    || !Collections.disjoint(lostGroups, flow.actions()))
        .collect(toImmutableList());
  }

  /** A rule that is replaced keeps its place in the order. */
  private static <K, V> ImmutableMap<K, V> changed(
      ImmutableMap<K, V> rules, Function<V, K> key, Iterable<V> put, List<V> remove) {
    Map<K, Optional<V>> edits = new LinkedHashMap<>();
    put.forEach(rule -> edits.put(key.apply(rule), Optional.of(rule)));
    remove.forEach(rule -> edits.put(key.apply(rule), Optional.empty()));
    if (edits.isEmpty()) {
      return rules;
    }
    ImmutableMap.Builder<K, V> next = ImmutableMap.builder();
    rules.forEach(
        (id, rule) -> {
          Optional<V> edit = edits.remove(id);
          if (edit == null) {
            next.put(id, rule);
          } else {
            edit.ifPresent(other -> next.put(id, other));
          }
        });
    edits.forEach((id, edit) -> edit.ifPresent(rule -> next.put(id, rule)));
    return next.build();
  }
}
