package org.sidestep.planner.sim;

import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** The steps that all rules over a primary and a backup table share. */
abstract class TableForwarding implements Forwarding {
  final Interfaces interfaces;
  private final RoutingTables tables;

  TableForwarding(RoutingTables tables, Interfaces interfaces) {
    this.tables = tables;
    this.interfaces = interfaces;
  }

  @Override
  public final int forward(SimulatedPacket packet, int node) {
    int destination = packet.destination;
    return node == destination
        ? DELIVER
        : decide(packet, tables.primary(node, destination), tables.backup(node, destination));
  }

  /** Chooses between a node's two entries, either of which may be {@link Network#NONE}. */
  abstract int decide(SimulatedPacket packet, int primary, int backup);

  final boolean usable(int arc) {
    return arc != Network.NONE && interfaces.up(arc);
  }

  /** Starts a detour. */
  final int detour(SimulatedPacket packet, int backup, SimulatedPacket.State reason) {
    packet.state = reason;
    packet.detours++;
    return follow(packet, backup);
  }

  /** Takes a backup entry. One of the switch type hands the packet back to the primary table. */
  final int follow(SimulatedPacket packet, int backup) {
    int node = tables.network().tail(backup);
    packet.onBackupTable = tables.backupType(node, packet.destination) == BackupType.BACKUP;
    return backup;
  }
}
