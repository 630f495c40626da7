package org.sidestep.engine.pipeline;

import com.google.auto.value.AutoValue;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;

/**
 * A primary port with its backup, and the rules that choose between them. All destinations with the
 * same pair share those rules, so changing a route is the atomic change of one flow.
 */
@AutoValue
abstract class NextHops {
  private static final int NO_BACKUP = 0;

  private static final int STRAY = 50;
  private static final int FROM_PRIMARY = 40;
  private static final int FROM_BACKUP = 30;
  private static final int MAY_FAIL_OVER = 20;
  private static final int PRIMARY_ONLY = 10;

  abstract int primary();

  abstract int backup();

  abstract BackupType type();

  /** The next hops of a node that has a primary entry for the destination. */
  static NextHops of(Fabric fabric, RoutingTables tables, int node, int destination) {
    int backup = tables.backup(node, destination);
    return new AutoValue_NextHops(
        fabric.port(tables.primary(node, destination)),
        backup == Network.NONE ? NO_BACKUP : fabric.port(backup),
        tables.backupType(node, destination));
  }

  /**
   * Drops b-flagged packets that reach a node without a backup entry for them, as can happen while
   * tables change. On the primary entry they could return to the node that flagged them.
   */
  static List<Flow> strayFlows(int maxFailovers) {
    List<Flow> flows = new ArrayList<>();
    for (int failovers = 1; failovers <= maxFailovers; failovers++) {
      flows.add(flow(STRAY, Match.of(Field.VLAN_PCP, Encoding.onBackup(failovers))));
    }
    return flows;
  }

  /** Names the pair between the route table and the next-hop table. */
  final long metadata() {
    return (long) primary() << 32 | (type() == BackupType.BACKUP ? 1L << 31 : 0) | backup();
  }

  final List<Flow> flows(GroupTable groups, int maxFailovers) {
    Match pair = Match.of(Field.METADATA, metadata());
    List<Flow> flows = new ArrayList<>();
    flows.add(flow(PRIMARY_ONLY, pair, Action.output(primary())));
    // Only a packet that was under way while a link reversed its role comes from the primary port.
    flows.add(flow(FROM_PRIMARY, pair.and(Field.IN_PORT, primary()), Action.outputInPort()));
    for (int failovers = 0; backup() != NO_BACKUP && failovers < maxFailovers; failovers++) {
      Match state = pair.and(Field.VLAN_PCP, Encoding.onPrimary(failovers));
      flows.add(flow(MAY_FAIL_OVER, state, failover(groups, failovers, Action.output(backup()))));
      flows.add(
          flow(
              FROM_BACKUP,
              state.and(Field.IN_PORT, backup()),
              failover(groups, failovers, Action.outputInPort())));
    }
    return flows;
  }

  /** Sends on a packet that was tagged at this switch a moment ago. */
  final Action firstHop(GroupTable groups) {
    return backup() == NO_BACKUP
        ? Action.output(primary())
        : failover(groups, 0, Action.output(backup()));
  }

  private Action failover(GroupTable groups, int failovers, Action toBackup) {
    Action mark = Action.setVlanPcp(Encoding.leaving(type(), failovers + 1));
    return groups.use(
        Group.Type.FAST_FAILOVER,
        List.of(
            Bucket.watching(primary(), List.of(Action.output(primary()))),
            Bucket.watching(backup(), List.of(mark, toBackup))));
  }

  private static Flow flow(int priority, Match match, Action... actions) {
    return Flow.of(FlowKey.of(Tables.NEXT_HOP, priority, match), List.of(actions));
  }
}
