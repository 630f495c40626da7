package org.sidestep.engine.balance;

import java.util.SplittableRandom;
import org.sidestep.engine.model.Network;

/** One entry to be changed, with all the chance that goes into trying it. */
final class Move {
  /** Which entry takes the arc. */
  enum Kind {
    BACKUP,
    PRIMARY,
    /** The primary entry, while the backup entry takes the arc that this had. */
    SWAP
  }

  private static final Kind[] KINDS = {Kind.BACKUP, Kind.BACKUP, Kind.PRIMARY, Kind.SWAP};

  final int destination;
  final int arc;
  final Kind kind;

  /** Varies the exits that other nodes are given if the move spoils theirs. */
  final long salt;

  /** From 0 to 1. The lower it is, the more the move may cost. */
  final double luck;

  Move(int destination, int arc, Kind kind, long salt, double luck) {
    this.destination = destination;
    this.arc = arc;
    this.kind = kind;
    this.salt = salt;
    this.luck = luck;
  }

  static Move random(Network network, int destination, SplittableRandom random) {
    return new Move(
        destination,
        random.nextInt(2 * network.linkCount()),
        KINDS[random.nextInt(KINDS.length)],
        random.nextLong(),
        random.nextDouble());
  }
}
