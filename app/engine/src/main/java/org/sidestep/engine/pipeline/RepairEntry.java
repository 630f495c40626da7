package org.sidestep.engine.pipeline;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Match;

/**
 * The flow that takes a packet from one hop of a repair to the next. It never sends a packet with
 * the b-flag, so while the protection changes, repairs and backup entries form no cycle together.
 */
final class RepairEntry {
  /** Above the backup entries, which match the b-flag on any port. */
  private static final int PRIORITY = 35;

  private final int egressTag;
  private final Repair arrival;
  private final Repair onward;

  private RepairEntry(int egressTag, Repair arrival, Repair onward) {
    this.egressTag = egressTag;
    this.arrival = arrival;
    this.onward = onward;
  }

  /** The entries of each node, given the nodes' tags. */
  static ListMultimap<Integer, RepairEntry> byNode(RoutingTables tables, int[] tags) {
    Network network = tables.network();
    ListMultimap<Integer, RepairEntry> entries = ArrayListMultimap.create();
    Deque<Repair> pending = new ArrayDeque<>();
    for (int to = 0; to < tags.length; to++) {
      BitSet labelled = new BitSet();
      for (int node = 0; node < tags.length; node++) {
        Optional.ofNullable(tables.column(to).repair(node)).ifPresent(pending::add);
      }
      while (!pending.isEmpty()) {
        for (Repair hop = pending.remove(); hop != null; hop = hop.otherwise()) {
          Repair onward = hop.then();
          if (onward != null && (hop.label() == Repair.NO_LABEL || isNew(hop, labelled))) {
            entries.put(network.head(hop.arc()), new RepairEntry(tags[to], hop, onward));
            pending.add(onward);
          }
        }
      }
    }
    return entries;
  }

  private static boolean isNew(Repair hop, BitSet labelled) {
    int place = hop.arc() * Repair.LABELS + hop.label();
    boolean isNew = !labelled.get(place);
    labelled.set(place);
    return isNew;
  }

  /** Its place in an update: after the entries that it leads to. */
  int depth() {
    return onward.depth();
  }

  Flow flow(Fabric fabric, GroupTable groups, SharedRules shared) {
    int inPort = fabric.port(Network.reverse(arrival.arc()));
    if (onward.otherwise() != null) {
      return flow(fabric, groups, inPort);
    }
    List<Integer> signature =
        List.of(inPort, arrival.label(), fabric.port(onward.arc()), onward.label());
    return shared.repairEntry(egressTag, signature, () -> flow(fabric, groups, inPort));
  }

  private Flow flow(Fabric fabric, GroupTable groups, int inPort) {
    Match match =
        Match.of(Field.VLAN_VID, vid(arrival))
            .and(Field.VLAN_PCP, pcp(arrival))
            .and(Field.IN_PORT, inPort);
    List<Bucket> buckets = new ArrayList<>();
    for (Repair hop = onward; hop != null; hop = hop.otherwise()) {
      List<Action> actions = new ArrayList<>();
      if (vid(hop) != vid(arrival)) {
        actions.add(Action.setVlanVid(vid(hop)));
      }
      if (pcp(hop) != pcp(arrival)) {
        actions.add(Action.setVlanPcp(pcp(hop)));
      }
      actions.add(NextHops.output(fabric.port(hop.arc()), inPort));
      buckets.add(Bucket.watching(fabric.port(hop.arc()), actions));
    }
    List<Action> actions =
        buckets.size() == 1 ? buckets.get(0).actions() : List.of(groups.failover(buckets));
    return Flows.flow(Tables.ROUTE, PRIORITY, match, actions);
  }

  private int vid(Repair hop) {
    return hop.label() == Repair.NO_LABEL ? egressTag : Encoding.inRepair(egressTag);
  }

  private static int pcp(Repair hop) {
    if (hop.label() != Repair.NO_LABEL) {
      return hop.label();
    }
    return hop.then() == null ? Encoding.FAILED_OVER : Encoding.FAILING_OVER;
  }
}
