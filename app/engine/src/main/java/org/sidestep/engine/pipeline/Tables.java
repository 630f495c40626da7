package org.sidestep.engine.pipeline;

/** The flow tables, in the order in which a packet meets them. A table miss drops the packet. */
final class Tables {
  /** Sorts packets by the kind of port that they came in by. */
  static final int PORT = 0;

  /** Denies or traps what other applications ask to have denied or trapped. */
  static final int POLICY = 2;

  /** At the head of LSPs, notes which of them selects a packet. */
  static final int LSP_SELECT = 5;

  /** Copies to the controller what tells it about hosts. */
  static final int LEARN = 10;

  /** Parts the lookup of a source from that of a destination, for ports with many hosts. */
  static final int RECIRCULATE = 15;

  /** Finds the egress switch of a host's packet, and tags it. */
  static final int HOST = 20;

  /** Floods what has passed the meter of its edge port. */
  static final int FLOOD = 22;

  /** Holds the primary and backup tables, by egress switch. */
  static final int ROUTE = 30;

  /** Looks at what has happened to a packet that follows a primary entry. */
  static final int STATE = 32;

  /** Counts the traffic of overloaded links in slices, and picks those that are detoured. */
  static final int SLICE = 34;

  /** Starts a congestion detour, if the packet may take another. */
  static final int DETOUR = 36;

  /** Chooses between a primary and a backup port. */
  static final int NEXT_HOP = 40;

  /** Labels a packet that enters an LSP. */
  static final int LSP_HEAD = 41;

  /** Forwards by the label of an LSP's path. */
  static final int LSP_LABEL = 44;

  /** Counts what each LSP has brought to its egress switch. */
  static final int LSP_TAIL = 46;

  /** Hands an untagged packet to a host. */
  static final int DELIVER = 50;

  private Tables() {}
}
