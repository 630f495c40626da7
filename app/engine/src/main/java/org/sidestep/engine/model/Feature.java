package org.sidestep.engine.model;

import java.util.Locale;

/** What a switch may refuse and still route and fail over. */
public enum Feature {
  /** Masked matches on TCP and UDP ports, which OpenFlow 1.3 does not promise. */
  MASKED_PORTS("no congestion detour starts there"),
  METERS("no guaranteed LSP starts there"),
  FLOOD_METERS("floods from its edge ports have no limit"),
  MPLS("no LSP passes it"),
  /** A push and a pop of a label in one flow, after which Open vSwitch recirculates. */
  RECIRCULATION("it may cache a flow for each pair of hosts, and so fail over more slowly"),
  /** The action that chooses a queue. */
  QUEUES("all traffic shares one queue there"),
  ROOM_FOR_DETOURS("congestion detours are off everywhere"),
  ROOM_FOR_HOSTS("it floods the traffic of some hosts");

  private final String withoutIt;

  Feature(String withoutIt) {
    this.withoutIt = withoutIt;
  }

  /** What follows from a switch's refusal. */
  public String withoutIt() {
    return withoutIt;
  }

  /** {@code MASKED_PORTS} as {@code masked-ports}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
