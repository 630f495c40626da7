package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.onos.dataplane.SwitchDump.HeldFlow;

/**
 * Reads the app's rules from one switch, and compares ONOS's stores with them. A difference is
 * settled in the switch's favour, so that ONOS and the engine never pull in different directions.
 */
final class Audit {
  private final Connection connection;
  private final Stores stores;
  private final SwitchDump held;
  private final SwitchRules rules;
  private final List<FlowRule> unrecordedFlows = new ArrayList<>();
  private final List<FlowRule> unheldFlows = new ArrayList<>();
  private final List<Group> unrecordedGroups = new ArrayList<>();
  private final List<Meter> unrecordedMeters = new ArrayList<>();
  private final List<Meter> unheldMeters = new ArrayList<>();
  private final List<HeldFlow> strays;

  private Audit(Connection connection) {
    this.connection = connection;
    stores = connection.stores();
    held = connection.read();
    List<Flow> flows = held.flowsOf(stores.app());
    List<FlowEntry> recorded = stores.flows();
    compareFlows(recorded);
    strays = strays(recorded);
    rules = SwitchRules.of(flows, compareGroups(flows), compareMeters(flows));
    connection.setServed(!flows.isEmpty());
  }

  /** Returns the app's rules. Most audits find nothing, and disturb none of ONOS's polls. */
  static SwitchRules run(Connection connection) {
    if (connection.stores().isTrusted()) {
      Audit audit = new Audit(connection);
      if (audit.agrees()) {
        return audit.rules;
      }
    }
    AtomicReference<SwitchRules> found = new AtomicReference<>();
    connection.polls().change(() -> found.set(settle(connection, List.of())));
    return requireNonNull(found.get());
  }

  /**
   * Makes the stores agree with the switch, within {@link Polls#change}.
   *
   * @param doubtful groups that may be on record although the switch lacks them. Any other such
   *     group is restored by ONOS, and is then seen by the engine
   */
  static SwitchRules settle(Connection connection, List<Group> doubtful) {
    Waits.answer(connection.polls().settled(), connection);
    Audit audit = new Audit(connection);
    Stores stores = connection.stores();
    connection.requireAuthority();
    stores.recordAhead(audit.unrecordedGroups, audit.unrecordedMeters);
    stores.setTrusted(true);
    stores.recordFlows(audit.unrecordedFlows, audit.unheldFlows);
    stores.forget(
        doubtful.stream()
            .filter(group -> !audit.held.groupIds().contains(group.id()))
            .collect(toImmutableList()),
        audit.unheldMeters);
    if (!audit.strays.isEmpty()) {
      connection.write(Lists.transform(audit.strays, connection::deletion));
    }
    return audit.rules;
  }

  private boolean agrees() {
    return unrecordedFlows.isEmpty()
        && unheldFlows.isEmpty()
        && unrecordedGroups.isEmpty()
        && unrecordedMeters.isEmpty()
        && unheldMeters.isEmpty()
        && strays.isEmpty();
  }

  /** Translating every flow is costly, so a trusted record is compared by the flows' ids alone. */
  private void compareFlows(List<FlowEntry> recorded) {
    Set<Long> ids = new HashSet<>();
    Map<FlowRule, FlowEntry> doubted = new HashMap<>();
    List<HeldFlow> ours = held.heldBy(stores.app());
    Set<Long> cookies = ours.stream().map(HeldFlow::cookie).collect(toImmutableSet());
    for (FlowEntry entry : Iterables.filter(recorded, flow -> flow.appId() == stores.app().id())) {
      if (!cookies.contains(entry.id().value())) {
        unheldFlows.add(entry);
      } else if (entry.state() != FlowEntry.FlowEntryState.PENDING_REMOVE) {
        if (stores.isTrusted()) {
          ids.add(entry.id().value());
        } else {
          doubted.put(entry, entry);
        }
      }
    }
    for (HeldFlow flow : ours) {
      if (!ids.contains(flow.cookie())) {
        FlowRule rule = stores.rule(flow.flow().orElseThrow());
        if (!Optional.ofNullable(doubted.get(rule)).filter(rule::exactMatch).isPresent()) {
          unrecordedFlows.add(rule);
        }
      }
    }
  }

  /** A switch does not say whose a group is. One that ONOS has forgotten is ours if we use it. */
  private List<Group> compareGroups(List<Flow> flows) {
    Set<Integer> used = held.groupsUsedBy(flows);
    List<Group> ours = new ArrayList<>();
    for (Group group : held.groups(held.groupIds())) {
      Optional<ApplicationId> owner = stores.ownerOfGroup(group.id());
      if (owner.isEmpty() && used.contains(group.id())) {
        unrecordedGroups.add(group);
        ours.add(group);
      } else if (owner.equals(Optional.of(stores.app()))) {
        ours.add(group);
      }
    }
    return ours;
  }

  /** Likewise. One that cannot be expressed counts with no rate, so that the engine mends it. */
  private List<Meter> compareMeters(List<Flow> flows) {
    Map<Integer, Meter> recorded = stores.meters().recorded();
    Set<Integer> used = SwitchDump.metersUsedBy(flows);
    if (recorded.isEmpty() && used.isEmpty()) {
      return List.of();
    }
    Map<Integer, Meter> ours = SwitchDump.meters(connection.meters(), (id, obstacle) -> {});
    ours.keySet()
        .removeIf(
            id ->
                !recorded.containsKey(id)
                    && (!used.contains(id) || stores.meters().otherOwner(id).isPresent()));
    unrecordedMeters.addAll(Maps.filterKeys(ours, id -> !recorded.containsKey(id)).values());
    unheldMeters.addAll(Maps.filterKeys(recorded, id -> !ours.containsKey(id)).values());
    return List.copyOf(ours.values());
  }

  /** The flows that ONOS would have deleted but for the app, and that the app cannot adopt. */
  private List<HeldFlow> strays(List<FlowEntry> recorded) {
    if (stores.unknownFlows() != UnknownFlows.LEFT_TO_SIDESTEP) {
      return List.of();
    }
    Set<Long> known = recorded.stream().map(entry -> entry.id().value()).collect(toImmutableSet());
    return held.all().stream()
        .filter(flow -> !known.contains(flow.cookie()))
        .filter(flow -> flow.owner() != stores.app().id() || flow.flow().isEmpty())
        .collect(toImmutableList());
  }
}
