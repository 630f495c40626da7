package org.sidestep.engine.verify;

/** What became of a packet. */
public enum Outcome {
  /** It arrived once, unchanged, wherever it should and nowhere else. */
  DELIVERED,
  /** It would circle for ever. */
  LOOP,
  /** It was dropped although a path exists. */
  BLACK_HOLE,
  /** It was dropped, and no path exists. */
  PARTITIONED,
  /** It arrived twice, changed, or at a port that should not get it, or despite a denial. */
  MISDELIVERED,
  /** It would have arrived, but a link on its path is too small for it. */
  MTU_TOO_SMALL,
  /** It reached no host, and an access control list says that it must not. */
  DENIED,
  /** It reached no host, and an application has asked for it to go to the controller instead. */
  TRAPPED;

  /** Whether the edge policy has kept the packet out of the fabric. */
  public boolean isDownToPolicy() {
    return this == DENIED || this == TRAPPED;
  }

  /** Whether it must not happen when so many failures meet. */
  boolean isViolation(int failures) {
    return this == LOOP
        || this == MISDELIVERED
        || ((this == BLACK_HOLE || this == MTU_TOO_SMALL) && failures <= 1);
  }

  /** Whether rules lost or misled the packet. */
  boolean isDownToRules() {
    return this == LOOP || this == MISDELIVERED || this == BLACK_HOLE;
  }

  /** The outcome instead, if the packet has crossed a link that is too small. */
  Outcome oversized() {
    return this == DELIVERED ? MTU_TOO_SMALL : this;
  }
}
