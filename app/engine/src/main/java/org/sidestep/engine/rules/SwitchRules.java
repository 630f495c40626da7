package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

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
    Map<FlowKey, Flow> flows = new LinkedHashMap<>(flows());
    Map<Integer, Group> groups = new LinkedHashMap<>(groups());
    changes.addGroups().forEach(group -> groups.put(group.id(), group));
    changes.modifyGroups().forEach(group -> groups.put(group.id(), group));
    changes.putFlows().forEach(flow -> flows.put(flow.key(), flow));
    changes.removeFlows().forEach(flow -> flows.remove(flow.key()));
    Map<Integer, Meter> meters = new LinkedHashMap<>(meters());
    changes.addMeters().forEach(meter -> meters.put(meter.id(), meter));
    changes.modifyMeters().forEach(meter -> meters.put(meter.id(), meter));
    Set<Action> lostGroups = new HashSet<>();
    for (Group group : changes.removeGroups()) {
      groups.remove(group.id());
      lostGroups.add(Action.group(group.id()));
    }
    Set<OptionalInt> lostMeters = new HashSet<>();
    for (Meter meter : changes.removeMeters()) {
      meters.remove(meter.id());
      lostMeters.add(OptionalInt.of(meter.id()));
    }
    flows
        .values()
        .removeIf(
            flow ->
                lostMeters.contains(flow.meter())
                    || !Collections.disjoint(lostGroups, flow.actions()));
    return new AutoValue_SwitchRules(
        ImmutableMap.copyOf(flows), ImmutableMap.copyOf(groups), ImmutableMap.copyOf(meters));
  }
}
