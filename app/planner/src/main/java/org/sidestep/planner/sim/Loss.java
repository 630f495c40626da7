package org.sidestep.planner.sim;

/** Why a packet was lost. */
public enum Loss {
  /** Its queue had no room. */
  QUEUE_FULL,
  /** The scheme dropped it: at a threshold, at the detour limit, or for want of a next hop. */
  REFUSED,
  /** It was on a link that failed, or was sent to one that had. */
  LINK_DOWN,
  /** It made more hops than any scheme's longest path has. */
  LOOP
}
