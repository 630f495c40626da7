package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The flows and groups of one switch. */
@AutoValue
public abstract class SwitchRules {
  public abstract ImmutableMap<FlowKey, Flow> flows();

  public abstract ImmutableMap<Integer, Group> groups();

  public static SwitchRules none() {
    return of(List.of(), List.of());
  }

  /** Takes flows with distinct keys and groups with distinct ids. */
  public static SwitchRules of(Collection<Flow> flows, Collection<Group> groups) {
    return new AutoValue_SwitchRules(
        Maps.uniqueIndex(flows, Flow::key), Maps.uniqueIndex(groups, Group::id));
  }

  public final int size() {
    return flows().size() + groups().size();
  }

  /** What the switch holds after these changes. As in OpenFlow, a group takes its flows along. */
  public final SwitchRules after(Changes changes) {
    Map<FlowKey, Flow> flows = new LinkedHashMap<>(flows());
    Map<Integer, Group> groups = new LinkedHashMap<>(groups());
    changes.addGroups().forEach(group -> groups.put(group.id(), group));
    changes.modifyGroups().forEach(group -> groups.put(group.id(), group));
    changes.putFlows().forEach(flow -> flows.put(flow.key(), flow));
    changes.removeFlows().forEach(flow -> flows.remove(flow.key()));
    for (Group group : changes.removeGroups()) {
      groups.remove(group.id());
      Action use = Action.group(group.id());
      flows.values().removeIf(flow -> flow.actions().contains(use));
    }
    return new AutoValue_SwitchRules(ImmutableMap.copyOf(flows), ImmutableMap.copyOf(groups));
  }
}
