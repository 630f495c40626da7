package org.sidestep.engine.model;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.auto.value.AutoValue;

/** One port of one switch. */
@AutoValue
public abstract class SwitchPort implements Comparable<SwitchPort> {
  public abstract Dpid dpid();

  /** The OpenFlow port number. Reserved ports, and any other from 2^31 on, are never used. */
  public abstract int port();

  public static SwitchPort of(Dpid dpid, int port) {
    checkArgument(isUsable(port), "port %s is out of range", port);
    return new AutoValue_SwitchPort(dpid, port);
  }

  /** Whether an OpenFlow port number, signed or unsigned, is one that Sidestep can use. */
  public static boolean isUsable(long port) {
    return port > 0 && port <= Integer.MAX_VALUE;
  }

  @Override
  public final int compareTo(SwitchPort other) {
    int bySwitch = dpid().compareTo(other.dpid());
    return bySwitch != 0 ? bySwitch : Integer.compare(port(), other.port());
  }

  @Override
  public final String toString() {
    return dpid().uri() + "/" + port();
  }
}
