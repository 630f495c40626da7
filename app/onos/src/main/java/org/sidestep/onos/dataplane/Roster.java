package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.mastership.MastershipService;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;

/**
 * The leader's list of the switches, and of the node that serves each. A switch that only changes
 * its master has not gone, so the engine is shown no gap and no new connection.
 */
final class Roster {
  /** ONOS needs some seconds to give up on a node, and some more to move its switches. */
  private static final Duration LONGEST_HANDOVER = Duration.ofSeconds(30);

  private final MastershipService mastership;
  private long connections;
  private volatile Map<Dpid, Entry> entries = Map.of();

  Roster(MastershipService mastership) {
    this.mastership = mastership;
  }

  /** The switches, in the order of their datapath ids. Call it on one thread. */
  List<ObservedSwitch> update(Map<NodeId, MasteredSwitches> surveys, Duration now) {
    Map<Dpid, Entry> next = new HashMap<>();
    surveys.forEach(
        (node, survey) -> {
          for (ObservedSwitch observed : survey.switches()) {
            // A node that wakes from a pause still claims the switches that it has lost.
            if (!next.containsKey(observed.dpid()) || node.equals(master(observed.dpid()))) {
              next.put(observed.dpid(), new Entry(node, observed, number(node, observed), now));
            }
          }
        });
    Map<Dpid, Entry> unclaimed = new HashMap<>(entries);
    unclaimed.keySet().removeAll(next.keySet());
    unclaimed.values().removeIf(last -> now.minus(last.seen).compareTo(LONGEST_HANDOVER) > 0);
    // Each node gives up its role when it loses the switch, so one that has gone has no master.
    next.putAll(Maps.filterKeys(unclaimed, dpid -> master(dpid) != null));
    entries = ImmutableSortedMap.copyOf(next);
    return entries.values().stream()
        .map(entry -> ObservedSwitch.of(entry.dpid(), entry.number, entry.observed.ports()))
        .collect(toImmutableList());
  }

  /** The node that last claimed a switch. Fit for any thread. */
  Optional<NodeId> node(Dpid dpid) {
    return Optional.ofNullable(entries.get(dpid)).map(entry -> entry.node);
  }

  private long number(NodeId node, ObservedSwitch observed) {
    Entry last = entries.get(observed.dpid());
    return last != null
            && (!last.node.equals(node) || last.observed.connection() == observed.connection())
        ? last.number
        : ++connections;
  }

  private @Nullable NodeId master(Dpid dpid) {
    return mastership.getMasterFor(Ids.device(dpid));
  }

  private static final class Entry {
    private final NodeId node;
    private final ObservedSwitch observed;
    private final long number;
    private final Duration seen;

    Entry(NodeId node, ObservedSwitch observed, long number, Duration seen) {
      this.node = node;
      this.observed = observed;
      this.number = number;
      this.seen = seen;
    }

    Dpid dpid() {
      return observed.dpid();
    }
  }
}
