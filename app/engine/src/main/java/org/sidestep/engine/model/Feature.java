package org.sidestep.engine.model;

import java.util.Locale;

/** What a switch may refuse and still route and fail over. */
public enum Feature {
  /** Masked matches on TCP and UDP ports, which OpenFlow 1.3 does not promise. */
  MASKED_PORTS,
  METERS,
  MPLS,
  /** The action that chooses a queue. */
  QUEUES,
  /** Room for a flow for each host. */
  TABLE_ROOM;

  /** {@code MASKED_PORTS} as {@code masked-ports}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
