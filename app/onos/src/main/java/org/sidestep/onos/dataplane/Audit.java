package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.Group.GroupState;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Reads the app's rules from one switch, and leaves ONOS's stores agreeing with the result, so that
 * ONOS and the engine never pull in different directions.
 *
 * <p>Where stores and switch differ, ONOS has the first turn: the read makes it restore what is
 * missing and delete what it does not know. What still differs after that is settled in the
 * switch's favour, and the engine goes on from there.
 */
final class Audit {
  private final Services onos;
  private final DeviceId device;
  private final Connection connection;
  private final Stores stores;

  Audit(Services onos, DeviceId device, Connection connection) {
    this.onos = onos;
    this.device = device;
    this.connection = connection;
    stores = new Stores(onos, device, connection);
  }

  SwitchRules run() {
    Comparison first = new Comparison(connection.read());
    if (first.agrees()) {
      return first.rules;
    }
    Comparison second = new Comparison(connection.read());
    second.settle();
    return second.rules;
  }

  private final class Comparison {
    private final SwitchRules rules;
    private final Set<FlowRule> unstoredFlows;
    private final Set<FlowRule> unheldFlows;
    private final List<Group> unstoredGroups;
    private final Set<Integer> unheldGroups;

    Comparison(Holdings held) {
      List<Flow> flows = held.flowsOf(onos.app());
      Set<FlowRule> heldFlows = ImmutableSet.copyOf(stores.rules(flows));
      Set<FlowRule> storedFlows =
          Streams.stream(onos.flows().getFlowEntries(device))
              .filter(entry -> entry.appId() == onos.app().id() && Stores.isWanted(entry))
              .collect(toImmutableSet());
      unstoredFlows = Sets.difference(heldFlows, storedFlows);
      unheldFlows = Sets.difference(storedFlows, heldFlows);

      // A switch does not say whose a group is. One that ONOS has forgotten is ours if we use it.
      Set<Integer> ours = new HashSet<>(held.groupsUsedBy(flows));
      Set<Integer> stored = new HashSet<>();
      for (org.onosproject.net.group.Group group : onos.groups().getGroups(device)) {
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
          && unstoredGroups.isEmpty()
          && unheldGroups.isEmpty();
    }

    void settle() {
      stores.writeGroups(unstoredGroups, Set.of());
      stores.writeFlows(unstoredFlows, unheldFlows);
      stores.writeGroups(List.of(), unheldGroups);
    }
  }
}
