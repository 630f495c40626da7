package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.Group.GroupState;
import org.onosproject.net.group.GroupDescription;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.openflow.SwitchException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * ONOS's record of the app's rules on one switch. Nothing here sends anything to the switch. A
 * change must be made within {@link Polls#change}, on the switch's lane.
 *
 * <p>ONOS deletes a group or a meter that it has no record of, even after a crash, so those are
 * recorded before they are sent. All else is recorded afterwards, and nothing waits for it.
 */
final class Stores {
  private static final Logger LOG = LoggerFactory.getLogger(Stores.class);

  private final Services onos;
  private final DeviceId device;
  private final Connection connection;
  private final Meters meters;

  /** A node that was cut off from its cluster has gaps in its copy of the group store for good. */
  private final Set<Integer> uncopiedGroups = ConcurrentHashMap.newKeySet();

  private volatile boolean trusted;

  Stores(Services onos, DeviceId device, Connection connection) {
    this.onos = onos;
    this.device = device;
    this.connection = connection;
    meters = new Meters(onos, device, connection::meterFeatures);
  }

  ApplicationId app() {
    return onos.app();
  }

  UnknownFlows unknownFlows() {
    return onos.unknownFlows().get();
  }

  /** Whether each flow on record is known to do what the switch's does. */
  boolean isTrusted() {
    return trusted;
  }

  void setTrusted(boolean agrees) {
    trusted = agrees;
  }

  FlowRule rule(Flow flow) {
    return ToOnos.flow(onos.app(), device, flow);
  }

  /** The flows of all applications. */
  List<FlowEntry> flows() {
    return ImmutableList.copyOf(onos.flows().getFlowEntries(device));
  }

  /** The owner of a group, from this node's copy of the store. */
  Optional<ApplicationId> ownerOfGroup(int id) {
    return uncopiedGroups.contains(id)
        ? Optional.of(onos.app())
        : Optional.ofNullable(onos.groups().getGroup(device, new GroupId(id)))
            .map(GroupDescription::appId);
  }

  Meters meters() {
    return meters;
  }

  /** Records groups and meters that are about to be sent, and waits for that. */
  void recordAhead(Collection<Group> groups, Collection<Meter> added) {
    if (!groups.isEmpty() || !added.isEmpty()) {
      connection.requireAuthority();
    }
    if (!groups.isEmpty()) {
      Waits.answer(connection.polls().groups.record(() -> groups.forEach(this::put)), connection);
    }
    if (!added.isEmpty()) {
      Waits.answer(connection.polls().meters.record(() -> added.forEach(meters::put)), connection);
    }
  }

  /** Records flows that the switch has gained and lost. */
  void recordFlows(Collection<FlowRule> gained, Collection<FlowRule> lost) {
    if (!gained.isEmpty() || !lost.isEmpty()) {
      later(
          connection.polls().flows,
          () -> {
            lost.forEach(rule -> onos.flowStore().removeFlowRule(new DefaultFlowEntry(rule)));
            gained.forEach(this::put);
          });
    }
  }

  /** Drops the records of groups and meters that the switch does not hold. */
  void forget(Collection<Group> groups, Collection<Meter> lost) {
    Set<Integer> ids = groups.stream().map(Group::id).collect(toImmutableSet());
    if (!ids.isEmpty()) {
      later(connection.polls().groups, () -> ids.forEach(this::forgetGroup));
    }
    if (!lost.isEmpty()) {
      later(connection.polls().meters, () -> lost.forEach(meters::forget));
    }
  }

  /** Of a flow that it knows, the store would take only the counters. */
  private void put(FlowRule rule) {
    FlowEntry entry = new DefaultFlowEntry(rule, FlowEntry.FlowEntryState.ADDED);
    onos.flowStore().removeFlowRule(entry);
    onos.flowStore().addOrUpdateFlowRule(entry);
  }

  private void put(Group group) {
    GroupDescription wanted = ToOnos.group(onos.app(), device, group);
    Optional<ApplicationId> owner = ownerOfGroup(group.id());
    if (owner.isPresent() && !owner.get().equals(onos.app())) {
      throw new SwitchException("group " + group.id() + " belongs to " + owner.get().name());
    }
    org.onosproject.net.group.Group stored =
        owner.isEmpty() ? null : onos.groups().getGroup(device, wanted.appCookie());
    if (stored == null || !isRecordOf(stored, group)) {
      Optional.ofNullable(stored).ifPresent(onos.groups()::removeGroupEntry);
      add(group.id(), wanted);
    }
    if (ownerOfGroup(group.id()).isEmpty()) {
      uncopiedGroups.add(group.id());
    }
  }

  /** ONOS does not send a group if it has been told that the switch holds it already. */
  private void add(int id, GroupDescription wanted) {
    // Until then ONOS would put the group aside, and delete it from the switch at its first poll.
    if (!onos.groups().deviceInitialAuditStatus(device)) {
      onos.groups().deviceInitialAuditCompleted(device, true);
    }
    onos.groups()
        .addOrUpdateExtraneousGroupEntry(
            new DefaultGroup(new GroupId(id), device, wanted.type(), wanted.buckets()));
    onos.groups().storeGroupDescription(wanted);
  }

  private static boolean isRecordOf(org.onosproject.net.group.Group stored, Group group) {
    return stored.state() != GroupState.PENDING_DELETE
        && FromOnos.group(group.id(), stored).group().equals(Optional.of(group));
  }

  private void forgetGroup(int id) {
    uncopiedGroups.remove(id);
    org.onosproject.net.group.Group copy = onos.groups().getGroup(device, new GroupId(id));
    if (copy == null) {
      onos.groups().deleteGroupDescription(device, ToOnos.key(id));
    } else if (copy.appId().equals(onos.app())) {
      onos.groups().removeGroupEntry(copy);
    }
  }

  /** What is not recorded is left to the next audit, on this connection or the next. */
  @SuppressWarnings("FutureReturnValueIgnored") // The handler is the end of it.
  private void later(Polls.Kind store, Runnable write) {
    CompletableFuture<Void> recorded =
        store.record(
            () -> {
              connection.requireOpen();
              write.run();
            });
    recorded.whenComplete(
        (done, failure) -> {
          if (failure != null) {
            trusted = false;
            LOG.info(
                "ONOS has not recorded a change to {}: {}", device, Failures.describe(failure));
          }
        });
  }
}
