package org.sidestep.planner.sim;

/** What a router can see of its own interfaces when a packet arrives. */
interface Interfaces {
  boolean up(int arc);

  /** Whether at least this many packets, one or more, wait for an arc. */
  boolean hasWaiting(int arc, int packets);

  /** Nanoseconds since the start. */
  long now();
}
