package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleOperation;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleOperationsContext;
import org.onosproject.net.group.Group.GroupState;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;

/** Writes to one switch through ONOS's stores. A write blocks until the switch has the change. */
final class Stores {
  private static final int GROUP_ATTEMPTS = 3;

  private final Services onos;
  private final DeviceId device;
  private final Connection connection;

  Stores(Services onos, DeviceId device, Connection connection) {
    this.onos = onos;
    this.device = device;
    this.connection = connection;
  }

  /** Whether ONOS means the switch to hold a flow. */
  static boolean isWanted(FlowEntry entry) {
    return entry.state() == FlowEntry.FlowEntryState.ADDED
        || entry.state() == FlowEntry.FlowEntryState.PENDING_ADD;
  }

  void apply(Changes changes) {
    connection.requireOpen();
    connection.takeError();
    List<Group> puts =
        ImmutableList.copyOf(Iterables.concat(changes.addGroups(), changes.modifyGroups()));
    Meters meters = new Meters(onos, device, connection);
    changes.addMeters().forEach(meters::add);
    changes.modifyMeters().forEach(meters::modify);
    writeGroups(puts, Set.of());
    writeFlows(rules(changes.putFlows()), rules(changes.removeFlows()));
    writeGroups(
        List.of(), changes.removeGroups().stream().map(Group::id).collect(toImmutableSet()));
    changes.removeMeters().forEach(meters::remove);
  }

  List<FlowRule> rules(List<Flow> flows) {
    return flows.stream()
        .map(flow -> ToOnos.flow(onos.app(), device, flow))
        .collect(toImmutableList());
  }

  /**
   * Records flows that the switch holds already, without sending them. Returns those that cannot be
   * recorded so, because ONOS is about to remove them.
   */
  List<FlowRule> adopt(Collection<FlowRule> held) {
    List<FlowRule> doomed = new ArrayList<>();
    for (FlowRule rule : held) {
      if (onos.flows().getFlowEntry(rule) == null) {
        FlowEntry entry = new DefaultFlowEntry(rule, FlowEntry.FlowEntryState.ADDED);
        connection.betweenPolls(() -> onos.flowStore().addOrUpdateFlowRule(entry));
      } else {
        doomed.add(rule);
      }
    }
    return doomed;
  }

  /** One batch, which ONOS ends with a barrier. */
  void writeFlows(Collection<FlowRule> puts, Collection<FlowRule> removals) {
    if (puts.isEmpty() && removals.isEmpty()) {
      return;
    }
    Map<FlowRule, FlowRule> replaced = new HashMap<>();
    for (FlowRule put : puts) {
      FlowEntry before = onos.flows().getFlowEntry(put);
      if (before != null && isWanted(before)) {
        replaced.put(put, before);
      }
    }
    Set<FlowRule> rejected = batch(puts, removals);
    if (!rejected.isEmpty()) {
      connection.requireOpen();
      SwitchException failure =
          rejection(rejected.size() == 1 ? "a flow" : rejected.size() + " flows");
      // Left in the store, a rejected flow would make ONOS delete the working one that it replaces.
      Set<FlowRule> undone = Sets.intersection(Set.copyOf(puts), rejected);
      batch(
          Maps.filterKeys(replaced, undone::contains).values(),
          Sets.difference(undone, replaced.keySet()));
      throw failure;
    }
  }

  /** Returns the flows that the switch rejected. */
  private Set<FlowRule> batch(Collection<FlowRule> puts, Collection<FlowRule> removals) {
    FlowRuleOperations.Builder batch = FlowRuleOperations.builder();
    puts.forEach(batch::add);
    removals.forEach(batch::remove);
    CompletableFuture<Set<FlowRule>> rejected = new CompletableFuture<>();
    FlowRuleOperations operations =
        batch.build(
            new FlowRuleOperationsContext() {
              @Override
              public void onSuccess(FlowRuleOperations done) {
                rejected.complete(Set.of());
              }

              @Override
              public void onError(FlowRuleOperations failed) {
                rejected.complete(
                    failed.stages().stream()
                        .flatMap(Set::stream)
                        .map(FlowRuleOperation::rule)
                        .collect(toImmutableSet()));
              }
            });
    connection.betweenPolls(() -> onos.flows().apply(operations));
    return Waits.answer(rejected, connection);
  }

  /** ONOS says nothing about the fate of a group until it polls, so the groups are read back. */
  void writeGroups(List<Group> puts, Set<Integer> removals) {
    List<Group> missing = puts;
    Set<Integer> remaining = removals;
    Set<Integer> held = Set.of();
    for (int attempt = 0; !missing.isEmpty() || !remaining.isEmpty(); attempt++) {
      if (attempt == GROUP_ATTEMPTS) {
        int id = missing.isEmpty() ? remaining.iterator().next() : missing.get(0).id();
        throw rejection("the change to group " + id);
      }
      Waits.pause(Waits.SLICE.multipliedBy(attempt));
      for (Group group : missing) {
        boolean differs = held.contains(group.id());
        write(() -> store(group, differs));
      }
      for (int id : remaining) {
        write(() -> onos.groups().removeGroup(device, ToOnos.key(id), onos.app()));
      }
      List<HeldGroup> found = connection.groups();
      Set<Group> right =
          found.stream().flatMap(group -> group.group().stream()).collect(toImmutableSet());
      held = found.stream().map(HeldGroup::id).collect(toImmutableSet());
      missing = missing.stream().filter(group -> !right.contains(group)).collect(toImmutableList());
      remaining = Sets.intersection(remaining, held).immutableCopy();
    }
  }

  private void write(Runnable write) {
    connection.notes().forgetGroups();
    connection.betweenPolls(write);
  }

  /**
   * ONOS ignores an add under a key that it has. If the stored group is right, the read-back makes
   * ONOS restore it where it is missing; but ONOS never repairs one that the switch holds wrongly.
   */
  private void store(Group group, boolean switchDiffers) {
    GroupDescription wanted = ToOnos.group(onos.app(), device, group);
    GroupKey key = wanted.appCookie();
    org.onosproject.net.group.Group stored = onos.groups().getGroup(device, key);
    if (stored == null) {
      onos.groups().addGroup(wanted);
    } else if (stored.type() != wanted.type()) {
      onos.groups().removeGroup(device, key, onos.app());
    } else if (switchDiffers
        || stored.state() == GroupState.PENDING_DELETE
        || !FromOnos.group(group.id(), stored).group().equals(Optional.of(group))) {
      onos.groups().setBucketsForGroup(device, key, wanted.buckets(), key, onos.app());
    }
  }

  private SwitchException rejection(String what) {
    return new SwitchException(
        "the switch rejected "
            + what
            + connection.takeError().map(code -> " (" + code + ")").orElse(""));
  }
}
