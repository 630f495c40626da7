package org.sidestep.planner.sim;

import org.sidestep.engine.model.Network;

/** What every node does with a packet. An instance serves one simulation. */
interface Forwarding {
  /** Equal to {@link Network#NONE}, so a missing table entry drops the packet. */
  int DROP = Network.NONE;

  int DELIVER = -2;

  /**
   * Decides the next step, and may change the packet's marks and its queue.
   *
   * @return an arc that leaves {@code node}, {@link #DROP} or {@link #DELIVER}
   */
  int forward(SimulatedPacket packet, int node);

  /** Hears that a link has failed or been repaired. */
  default void linksChanged() {}

  /** Whether traffic may start. Until then, time passes and only timers run. */
  default boolean ready() {
    return true;
  }

  /** How many rules a controller has changed since the start. */
  default long rulesChanged() {
    return 0;
  }
}
