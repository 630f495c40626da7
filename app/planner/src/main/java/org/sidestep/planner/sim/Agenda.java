package org.sidestep.planner.sim;

import java.util.Arrays;

/**
 * The next event of each of a fixed set of actors, as a tournament tree.
 *
 * <p>A key holds the time in its high bits and the actor in its low bits, so one subtraction
 * compares two events and the lower actor wins a tie. A change replays one leaf's path to the root,
 * in O(log n) steps with no branch to mispredict, which is what a binary heap spends its time on.
 */
final class Agenda {
  private final int actorBits;
  private final int leaves;
  private final long never;
  private final long[] keys;

  Agenda(int actors) {
    actorBits = Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(1, actors - 1));
    leaves = 1 << actorBits;
    never = Long.MAX_VALUE >> actorBits;
    keys = new long[2 * leaves];
    Arrays.fill(keys, Long.MAX_VALUE);
  }

  /** The first time, in nanoseconds, that is too late to hold. Events from then on never happen. */
  long never() {
    return never;
  }

  /** Replaces an actor's event. */
  void set(int actor, long time) {
    long key = (Math.min(time, never) << actorBits) | actor;
    int at = leaves + actor;
    for (; at > 1; at >>= 1) {
      keys[at] = key;
      long lead = keys[at ^ 1] - key;
      key += lead & (lead >> 63);
    }
    keys[at] = key;
  }

  void clear(int actor) {
    set(actor, never);
  }

  long firstTime() {
    return keys[1] >> actorBits;
  }

  int firstActor() {
    return (int) (keys[1] & (leaves - 1));
  }
}
