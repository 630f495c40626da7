package org.sidestep.planner.sim;

import java.time.Duration;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.planner.sim.SimulatedPacket.State;

/**
 * Table 1 and section 3.4 of the SBR failure-state paper: where traffic rerouted by a failure
 * congests a link, the link's own traffic makes room for it.
 */
final class FailureState extends TableForwarding {
  private final int t1;
  private final int t2;
  private final long quietNanos;

  /** The paper's flag of each interface, as the time at which it turns false. */
  private final long[] enabledUntil;

  FailureState(RoutingTables tables, Interfaces interfaces, Thresholds limits, Duration quiet) {
    super(tables, interfaces);
    this.t1 = limits.t1();
    this.t2 = limits.t2();
    this.quietNanos = quiet.toNanos();
    this.enabledUntil = new long[2 * tables.network().linkCount()];
  }

  /**
   * The table's "backup path" runs right up to the destination, so past a switch entry its next hop
   * is the primary one. The table tests no queue where a detour starts, and so neither do we.
   */
  @Override
  int decide(SimulatedPacket packet, int primary, int backup) {
    if (packet.state == State.NORMAL) {
      if (!usable(primary)) {
        return usable(backup) ? detour(packet, enable(backup), State.BACKUP) : DROP;
      }
      boolean congested = interfaces.hasWaiting(primary, t1);
      return congested && enabled(primary) && usable(backup)
          ? detour(packet, backup, State.SECONDARY)
          : primary;
    }
    int next = packet.onBackupTable ? backup : primary;
    if (!usable(next)) {
      return DROP;
    } else if (packet.state == State.BACKUP) {
      enable(next);
    }
    if (interfaces.hasWaiting(next, packet.state == State.BACKUP ? t1 : t2)) {
      return DROP;
    }
    return packet.onBackupTable ? follow(packet, backup) : primary;
  }

  private int enable(int arc) {
    enabledUntil[arc] = interfaces.now() + quietNanos;
    return arc;
  }

  private boolean enabled(int arc) {
    return interfaces.now() < enabledUntil[arc];
  }
}
