package org.sidestep.planner.sim;

import org.sidestep.engine.model.RoutingTables;

/** The primary table alone. It is not recomputed after a failure. */
final class ShortestPaths extends TableForwarding {
  ShortestPaths(RoutingTables tables, Interfaces interfaces) {
    super(tables, interfaces);
  }

  @Override
  int decide(SimulatedPacket packet, int primary, int backup) {
    return primary;
  }
}
