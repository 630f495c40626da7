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
import org.sidestep.engine.rules.Match;

/**
 * A primary port with its backup, and the rules that choose between them. All destinations with the
 * same pair share those rules, so changing a route is the atomic change of one flow.
 */
@AutoValue
public abstract class NextHops {
  private static final int NO_BACKUP = 0;

  private static final int FROM_PRIMARY = 40;
  private static final int FAILED_OVER = 30;
  private static final int FROM_BACKUP = 20;
  private static final int OTHERWISE = 10;

  abstract int primary();

  abstract int backup();

  abstract BackupType type();

  /** The next hops of a node that has a primary entry for the destination. */
  public static NextHops of(Fabric fabric, RoutingTables tables, int node, int destination) {
    int backup = tables.backup(node, destination);
    return new AutoValue_NextHops(
        fabric.port(tables.primary(node, destination)),
        backup == Network.NONE ? NO_BACKUP : fabric.port(backup),
        tables.backupType(node, destination));
  }

  /** Names the pair from the route table on. */
  final long metadata() {
    return (long) primary() << 32 | (type() == BackupType.BACKUP ? 1L << 31 : 0) | backup();
  }

  final Match match() {
    return Match.of(Field.METADATA, metadata());
  }

  /** Sends by the primary port while it is up, and fails over if not. */
  final List<Flow> flows(GroupTable groups) {
    List<Flow> flows = new ArrayList<>();
    flows.add(flow(OTHERWISE, match(), forward(groups)));
    // A detour that was called off comes back by the primary port, and so does a packet that was
    // under way while a link reversed its role.
    flows.add(flow(FROM_PRIMARY, match().and(Field.IN_PORT, primary()), Action.outputInPort()));
    if (backup() != NO_BACKUP) {
      flows.add(
          flow(
              FAILED_OVER,
              match().and(Field.VLAN_PCP, Encoding.FAILED_OVER),
              Action.output(primary())));
    }
    return flows;
  }

  /** Fails over a packet that came in by the backup port, which a plain output would drop. */
  final Flow turnBack(GroupTable groups) {
    return flow(
        FROM_BACKUP, match().and(Field.IN_PORT, backup()), failover(groups, Action.outputInPort()));
  }

  /** Sends on a packet that may still fail over and came in by neither port. */
  final Action forward(GroupTable groups) {
    return backup() == NO_BACKUP
        ? Action.output(primary())
        : failover(groups, Action.output(backup()));
  }

  private Action failover(GroupTable groups, Action toBackup) {
    return groups.failover(
        Bucket.watching(primary(), List.of(Action.output(primary()))),
        Bucket.watching(
            backup(), List.of(Action.setVlanPcp(Encoding.failingOver(type())), toBackup)));
  }

  private static Flow flow(int priority, Match match, Action action) {
    return Flows.flow(Tables.NEXT_HOP, priority, match, List.of(action));
  }
}
