package org.sidestep.engine.verify;

/** What became of a packet. */
public enum Outcome {
  /** It arrived once, unchanged, wherever it should and nowhere else. */
  DELIVERED,
  /** It would circle for ever. */
  LOOP,
  /** It was dropped although a way exists. */
  BLACK_HOLE,
  /** It was dropped, and no way exists. */
  PARTITIONED,
  /** It arrived twice, changed, or at a port that should not get it. */
  MISDELIVERED
}
