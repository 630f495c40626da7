package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Iterables;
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
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleOperation;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleServiceAdapter;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.group.GroupServiceAdapter;

/** One switch with ONOS's flow and group stores for it, and the faults that those are known for. */
public final class FakeSwitch {
  final Map<FlowRule, FlowRule> heldFlows = new ConcurrentHashMap<>();
  final Map<Integer, GroupDescription> heldGroups = new ConcurrentHashMap<>();
  final Map<FlowRule, FlowEntry> storedFlows = new ConcurrentHashMap<>();
  final Map<GroupKey, DefaultGroup> storedGroups = new ConcurrentHashMap<>();

  /** How many flow and group messages the switch has been sent. */
  public final AtomicInteger writes = new AtomicInteger();

  /** How often ONOS has gone through its groups, which are those of all switches. */
  final AtomicInteger groupListings = new AtomicInteger();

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

        @Override
        public void apply(FlowRuleOperations operations) {
          FlowRuleOperations.Builder failed = FlowRuleOperations.builder();
          boolean ok = true;
          for (FlowRuleOperation operation : Iterables.concat(operations.stages())) {
            FlowRule rule = operation.rule();
            if (operation.type() != FlowRuleOperation.Type.REMOVE) {
              storedFlows.put(rule, new DefaultFlowEntry(rule));
              if (!send(rule)) {
                failed.add(rule);
                ok = false;
              }
            } else if (storedFlows.remove(rule) != null) {
              writes.incrementAndGet();
              heldFlows.remove(rule);
            }
          }
          if (ok) {
            operations.callback().onSuccess(operations);
          } else {
            operations.callback().onError(failed.build());
          }
        }
      };

  final GroupService groups =
      new GroupServiceAdapter() {
        @Override
        public Group getGroup(DeviceId device, GroupKey key) {
          return storedGroups.get(key);
        }

        @Override
        public Iterable<Group> getGroups(DeviceId device) {
          groupListings.incrementAndGet();
          return List.copyOf(storedGroups.values());
        }

        @Override
        public void addGroup(GroupDescription group) {
          if (!storedGroups.containsKey(group.appCookie())) {
            store(group);
          }
        }

        @Override
        public void setBucketsForGroup(
            DeviceId device,
            GroupKey key,
            GroupBuckets buckets,
            GroupKey newKey,
            ApplicationId app) {
          Group old = storedGroups.get(key);
          store(
              new DefaultGroupDescription(
                  device, old.type(), buckets, newKey, old.givenGroupId(), app));
        }

        @Override
        public void removeGroup(DeviceId device, GroupKey key, ApplicationId app) {
          DefaultGroup stored = storedGroups.get(key);
          if (stored != null) {
            stored.setState(Group.GroupState.PENDING_DELETE);
            writes.incrementAndGet();
            deleteGroup(stored.givenGroupId());
          }
        }

        @Override
        public void purgeGroupEntries(DeviceId device, ApplicationId app) {
          storedGroups.values().removeIf(group -> group.appId().equals(app));
        }
      };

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
    groupListings.incrementAndGet();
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

  private void store(GroupDescription group) {
    storedGroups.put(group.appCookie(), new DefaultGroup(new GroupId(group.givenGroupId()), group));
    send(group);
  }

  private Object call(String method, Object[] arguments) {
    switch (method) {
      case "getFlowRuleCount":
        return storedFlows.size();
      case "addOrUpdateFlowRule":
        storedFlows.put((FlowEntry) arguments[0], (FlowEntry) arguments[0]);
        return null;
      case "purgeFlowRules":
        flows.purgeFlowRules((DeviceId) arguments[0], (ApplicationId) arguments[1]);
        return true;
      default:
        throw new AssertionError(method);
    }
  }

  private boolean send(FlowRule rule) {
    writes.incrementAndGet();
    boolean accepted =
        !rejectsFlows && groupsOf(rule.treatment()).allMatch(heldGroups::containsKey);
    if (accepted) {
      heldFlows.put(rule, rule);
    }
    return accepted;
  }

  private void send(GroupDescription group) {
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
