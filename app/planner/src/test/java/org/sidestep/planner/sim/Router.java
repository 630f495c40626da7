package org.sidestep.planner.sim;

import java.util.HashSet;
import java.util.Set;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;

/** One node of a ring of five, whose queues, links and clock a test sets. Packets go to node 0. */
final class Router implements Interfaces {
  static final RoutingTables TABLES = Sbr.tables(Fixtures.ring(5));

  final int node;
  final int primary;
  final int backup;
  final Set<Integer> down = new HashSet<>();
  int primaryQueue;
  int backupQueue;
  long now;

  /** Node 1 has a backup entry of the backup type, and node 2 one of the switch type. */
  Router(BackupType type) {
    node = type == BackupType.BACKUP ? 1 : 2;
    primary = TABLES.primary(node, 0);
    backup = TABLES.backup(node, 0);
  }

  static SimulatedPacket packet() {
    return new Packets().create(0, 0, 1000, 0);
  }

  String name(int decision) {
    if (decision == Forwarding.DROP) {
      return "drop";
    }
    return decision == primary ? "primary" : decision == backup ? "backup" : "other";
  }

  @Override
  public boolean up(int arc) {
    return !down.contains(arc);
  }

  @Override
  public boolean hasWaiting(int arc, int packets) {
    return (arc == primary ? primaryQueue : backupQueue) >= packets;
  }

  @Override
  public long now() {
    return now;
  }
}
