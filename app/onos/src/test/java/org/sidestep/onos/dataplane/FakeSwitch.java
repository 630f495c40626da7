package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import com.google.common.reflect.Reflection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleServiceAdapter;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.group.GroupStore;

/** One switch with ONOS's flow and group stores for it, and the faults that those are known for. */
public final class FakeSwitch {
  final Map<FlowRule, FlowRule> heldFlows = new ConcurrentHashMap<>();
  final Map<Integer, GroupDescription> heldGroups = new ConcurrentHashMap<>();
  final Map<FlowRule, FlowEntry> storedFlows = new ConcurrentHashMap<>();
  final Map<GroupKey, DefaultGroup> storedGroups = new ConcurrentHashMap<>();

  /** How many flow and group messages the switch has been sent. */
  public final AtomicInteger writes = new AtomicInteger();

  volatile boolean hasMaster = true;
  volatile boolean rejectsFlows;
  volatile boolean rejectsGroups;
  volatile boolean allowsExtraneous;

  public final FlowRuleStore flowStore =
      Reflection.newProxy(
          FlowRuleStore.class, (proxy, method, arguments) -> call(method.getName(), arguments));

  final FlowRuleService flows =
      new FlowRuleServiceAdapter() {
        @Override
        public FlowEntry getFlowEntry(FlowRule rule) {
          return storedFlows.get(rule);
        }

        @Override
        public Iterable<FlowEntry> getFlowEntries(DeviceId device) {
          return List.copyOf(storedFlows.values());
        }

        @Override
        public void purgeFlowRules(DeviceId device, ApplicationId app) {
          storedFlows.values().removeIf(flow -> hasMaster && flow.appId() == app.id());
        }

        @Override
        public void purgeFlowRules(DeviceId device) {
          storedFlows.clear();
        }
      };

  final GroupStore groups =
      Reflection.newProxy(
          GroupStore.class, (proxy, method, arguments) -> callGroups(method.getName(), arguments));

  private final Set<Integer> extraneousGroups = ConcurrentHashMap.newKeySet();
  private volatile boolean groupsAudited;

  /** How many flows and groups the switch holds. */
  public int size() {
    return heldFlows.size() + heldGroups.size();
  }

  /** As in OpenFlow, a group takes its flows along. ONOS does not notice. */
  void deleteGroup(int id) {
    heldGroups.remove(id);
    heldFlows.values().removeIf(flow -> groupsOf(flow.treatment()).anyMatch(used -> used == id));
  }

  /** What ONOS does with any list of flows that the switch sends. */
  void reconcileFlows() {
    heldFlows.keySet().removeIf(flow -> !allowsExtraneous && !storedFlows.containsKey(flow));
    for (FlowEntry stored : storedFlows.values()) {
      FlowRule held = heldFlows.get(stored);
      if (held == null || !held.exactMatch(stored)) {
        heldFlows.remove(stored);
        send(stored);
      }
    }
  }

  /** The same for groups. ONOS never repairs buckets. */
  void reconcileGroups() {
    for (DefaultGroup stored : storedGroups.values()) {
      boolean held = heldGroups.containsKey(stored.givenGroupId());
      if (stored.state() == Group.GroupState.PENDING_DELETE) {
        storedGroups.remove(stored.appCookie());
      } else if (held) {
        stored.setState(Group.GroupState.ADDED);
      } else {
        send(stored);
      }
    }
    Set<Integer> known =
        storedGroups.values().stream().map(Group::givenGroupId).collect(toImmutableSet());
    if (!allowsExtraneous) {
      Set.copyOf(Sets.difference(heldGroups.keySet(), known)).forEach(this::deleteGroup);
    }
  }

  private Object callGroups(String method, Object[] arguments) {
    switch (method) {
      case "getGroup":
        return storedGroups.get(
            arguments[1] instanceof GroupId
                ? ToOnos.key(((GroupId) arguments[1]).id())
                : (GroupKey) arguments[1]);
      case "deviceInitialAuditStatus":
        return groupsAudited;
      case "deviceInitialAuditCompleted":
        groupsAudited = true;
        return null;
      case "addOrUpdateExtraneousGroupEntry":
        return extraneousGroups.add(((Group) arguments[0]).id().id());
      case "storeGroupDescription":
        store((GroupDescription) arguments[0]);
        return null;
      case "removeGroupEntry":
        return storedGroups.remove(((Group) arguments[0]).appCookie());
      case "deleteGroupDescription":
        return storedGroups.remove((GroupKey) arguments[1]);
      case "purgeGroupEntries":
        return storedGroups.values().removeIf(group -> group.appId().equals(arguments[1]));
      default:
        throw new AssertionError(method + " would list the groups of all switches");
    }
  }

  private void store(GroupDescription group) {
    DefaultGroup entry = new DefaultGroup(new GroupId(group.givenGroupId()), group);
    if (groupsAudited
        && storedGroups.putIfAbsent(group.appCookie(), entry) == null
        && !extraneousGroups.remove(group.givenGroupId())) {
      send(group);
    }
  }

  private Object call(String method, Object[] arguments) {
    switch (method) {
      case "getFlowRuleCount":
        return storedFlows.size();
      case "addOrUpdateFlowRule":
        storedFlows.putIfAbsent((FlowEntry) arguments[0], (FlowEntry) arguments[0]);
        return null;
      case "removeFlowRule":
        storedFlows.remove((FlowEntry) arguments[0]);
        return null;
      case "purgeFlowRules":
        flows.purgeFlowRules((DeviceId) arguments[0], (ApplicationId) arguments[1]);
        return true;
      default:
        throw new AssertionError(method);
    }
  }

  boolean send(FlowRule rule) {
    writes.incrementAndGet();
    boolean accepted =
        !rejectsFlows && groupsOf(rule.treatment()).allMatch(heldGroups::containsKey);
    if (accepted) {
      heldFlows.put(rule, rule);
    }
    return accepted;
  }

  void send(GroupDescription group) {
    writes.incrementAndGet();
    if (!rejectsGroups) {
      heldGroups.put(group.givenGroupId(), group);
    }
  }

  private static IntStream groupsOf(TrafficTreatment treatment) {
    return treatment.allInstructions().stream()
        .filter(Instructions.GroupInstruction.class::isInstance)
        .mapToInt(instruction -> ((Instructions.GroupInstruction) instruction).groupId().id());
  }
}
