package org.sidestep.engine.detour;

import java.time.Duration;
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
   * The rate of a flow of the slice table, or of the head of an LSP, in bit/s over at most the last
   * {@code within}; empty if it has not been counted for long enough.
   */
  Optional<Double> rate(Dpid dpid, FlowKey flow, Duration within);
}
