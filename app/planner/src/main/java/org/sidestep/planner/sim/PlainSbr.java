package org.sidestep.planner.sim;

import org.sidestep.engine.model.RoutingTables;

/** Section 2.1 of the SBR load-balancing paper: one detour for each packet, round a failure. */
final class PlainSbr extends TableForwarding {
  PlainSbr(RoutingTables tables, Interfaces interfaces) {
    super(tables, interfaces);
  }

  @Override
  int decide(SimulatedPacket packet, int primary, int backup) {
    if (packet.onBackupTable) {
      return usable(backup) ? follow(packet, backup) : DROP;
    } else if (usable(primary)) {
      return primary;
    }
    return packet.detours == 0 && usable(backup)
        ? detour(packet, backup, SimulatedPacket.State.BACKUP)
        : DROP;
  }
}
