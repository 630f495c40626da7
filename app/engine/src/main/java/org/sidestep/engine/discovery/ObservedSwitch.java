package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import org.sidestep.engine.model.Dpid;

/** A connected switch. */
@AutoValue
public abstract class ObservedSwitch {
  public abstract Dpid dpid();

  /** A number that changes whenever the switch reconnects, so that its rules are read again. */
  public abstract long connection();

  /** Its ports, without those that {@link SwitchPort#isUsable} rules out. */
  public abstract ImmutableList<ObservedPort> ports();

  public static ObservedSwitch of(Dpid dpid, long connection, List<ObservedPort> ports) {
    return new AutoValue_ObservedSwitch(dpid, connection, ImmutableList.copyOf(ports));
  }
}
