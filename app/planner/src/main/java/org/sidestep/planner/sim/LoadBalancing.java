package org.sidestep.planner.sim;

import org.sidestep.engine.model.RoutingTables;

/** Table 1 of the SBR load-balancing paper: a packet that would be dropped takes a detour. */
final class LoadBalancing extends TableForwarding {
  private final int t1;
  private final int t2;
  private final int maxDetours;

  LoadBalancing(RoutingTables tables, Interfaces interfaces, Thresholds limits, int maxDetours) {
    super(tables, interfaces);
    this.t1 = limits.t1();
    this.t2 = limits.t2();
    this.maxDetours = maxDetours;
  }

  /** The table's (b, r) is ({@code onBackupTable}, {@code detours}). */
  @Override
  int decide(SimulatedPacket packet, int primary, int backup) {
    if (packet.onBackupTable) {
      return below(backup, t2) ? follow(packet, backup) : DROP;
    } else if (below(primary, packet.detours == 0 ? t1 : t2)) {
      return primary;
    } else if (packet.detours < maxDetours && below(backup, t2)) {
      return detour(packet, backup, SimulatedPacket.State.SECONDARY);
    }
    return DROP;
  }

  /**
   * The table knows no failures and no bridges. A next hop that is not there counts as a full one.
   */
  private boolean below(int arc, int threshold) {
    return usable(arc) && !interfaces.hasWaiting(arc, threshold);
  }
}
