package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.Group.GroupState;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.onos.dataplane.Holdings.HeldFlow;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;

/**
 * Reads the app's rules from one switch, and leaves ONOS's stores agreeing with the result, so that
 * ONOS and the engine never pull in different directions.
 *
 * <p>Where stores and switch differ, ONOS has the first turn: the read makes it restore what is
 * missing. What still differs after that is settled in the switch's favour, and the engine goes on
 * from there.
 */
final class Audit {
  private final Services onos;
  private final DeviceId device;
  private final Connection connection;
  private final StoreNotes notes;
  private final Stores stores;

  Audit(Services onos, DeviceId device, Connection connection) {
    this.onos = onos;
    this.device = device;
    this.connection = connection;
    notes = connection.notes();
    stores = new Stores(onos, device, connection);
  }

  SwitchRules run() {
    Comparison comparison = compareWithNotes().orElseGet(this::compare);
    if (!comparison.agrees()) {
      comparison = compare();
      comparison.settle();
    }
    notes.markAudited();
    return comparison.rules;
  }

  /** Leaves the group store alone, if the switch's groups are those that it was seen to match. */
  private Optional<Comparison> compareWithNotes() {
    if (!notes.knowsGroups()) {
      return Optional.empty();
    }
    List<HeldGroup> groups = connection.glanceAtGroups();
    return notes
        .storedGroups(groups)
        .map(stored -> new Comparison(connection.flows(), groups, stored));
  }

  /** Groups come first, so that ONOS restores missing ones before the flows that need them. */
  private Comparison compare() {
    notes.forgetGroups();
    notes.forgetMeters();
    List<HeldGroup> groups = connection.groups();
    List<HeldFlow> flows = connection.flows();
    List<org.onosproject.net.group.Group> stored =
        ImmutableList.copyOf(onos.groups().getGroups(device));
    Comparison comparison = new Comparison(flows, groups, stored);
    if (comparison.agrees()) {
      notes.agreed(stored, groups);
    }
    return comparison;
  }

  private final class Comparison {
    private final SwitchRules rules;
    private final Set<FlowRule> unstoredFlows;
    private final Set<FlowRule> unheldFlows;
    private final List<HeldFlow> strayFlows;
    private final List<Group> unstoredGroups;
    private final Set<Integer> unheldGroups;

    Comparison(
        List<HeldFlow> allFlows,
        List<HeldGroup> allGroups,
        List<org.onosproject.net.group.Group> storedGroups) {
      Holdings held = new Holdings(allFlows, allGroups);
      List<Flow> flows = held.flowsOf(onos.app());
      List<FlowEntry> entries = ImmutableList.copyOf(onos.flows().getFlowEntries(device));
      Set<FlowRule> heldFlows = ImmutableSet.copyOf(stores.rules(flows));
      Set<FlowRule> storedFlows =
          entries.stream()
              .filter(entry -> entry.appId() == onos.app().id() && Stores.isWanted(entry))
              .collect(toImmutableSet());
      unstoredFlows = Sets.difference(heldFlows, storedFlows);
      unheldFlows = Sets.difference(storedFlows, heldFlows);
      strayFlows = strays(allFlows, entries);

      // A switch does not say whose a group is. One that ONOS has forgotten is ours if we use it.
      Set<Integer> ours = new HashSet<>(held.groupsUsedBy(flows));
      Set<Integer> stored = new HashSet<>();
      for (org.onosproject.net.group.Group group : storedGroups) {
        if (!onos.app().equals(group.appId())) {
          ours.remove(group.id().id());
        } else {
          ours.add(group.id().id());
          if (group.state() != GroupState.PENDING_DELETE) {
            stored.add(group.id().id());
          }
        }
      }
      unstoredGroups = held.groups(Sets.difference(ours, stored));
      unheldGroups = Sets.difference(stored, held.groupIds());
      rules =
          SwitchRules.of(
              flows, held.groups(ours), new Meters(onos, device, connection).held(flows));
    }

    boolean agrees() {
      return unstoredFlows.isEmpty()
          && unheldFlows.isEmpty()
          && strayFlows.isEmpty()
          && unstoredGroups.isEmpty()
          && unheldGroups.isEmpty();
    }

    void settle() {
      stores.writeGroups(unstoredGroups, Set.of());
      stores.writeFlows(stores.adopt(unstoredFlows), unheldFlows);
      stores.writeGroups(List.of(), unheldGroups);
      connection.delete(strayFlows);
    }

    /** The flows that ONOS would have deleted but for the app, and that the app cannot adopt. */
    private List<HeldFlow> strays(List<HeldFlow> held, List<FlowEntry> stored) {
      if (onos.unknownFlows().get() != UnknownFlows.LEFT_TO_SIDESTEP) {
        return List.of();
      }
      Set<Long> known = stored.stream().map(entry -> entry.id().value()).collect(toImmutableSet());
      return held.stream()
          .filter(flow -> !known.contains(flow.entry().getCookie().getValue()))
          .filter(flow -> flow.owner() != onos.app().id() || flow.flow().isEmpty())
          .collect(toImmutableList());
    }
  }
}
