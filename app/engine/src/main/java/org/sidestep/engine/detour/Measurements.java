package org.sidestep.engine.detour;

import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.telemetry.Load;

/** What the counters say now. */
public interface Measurements {
  /** Empty if there is no fresh sample. */
  Optional<Load> load(SwitchPort port);

  /**
   * The rate of a flow of the slice table in bit/s; empty until it has been counted for a while.
   */
  Optional<Double> rate(Dpid dpid, FlowKey flow);
}
