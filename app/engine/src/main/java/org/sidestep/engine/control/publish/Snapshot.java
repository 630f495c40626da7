package org.sidestep.engine.control.publish;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.LspStatus;
import org.sidestep.engine.control.decide.TrafficStatus;
import org.sidestep.engine.discovery.LeftOut;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.SwitchRules;

/** The control state at one moment, for any thread to read. */
@AutoValue
public abstract class Snapshot {
  /** How far the switches are from the wanted rules. */
  public enum State {
    /** No switch has connected, or installed rules are being matched with what discovery finds. */
    STARTING,
    /** An update is due or under way, or discovery or the scheme is still deciding something. */
    CONVERGING,
    /** Every switch has confirmed the rules for this view. */
    CONVERGED,
    /** As converged, but some packets are known to be lost; the problems say which. */
    DEGRADED,
    /** An update cannot go on; the problems say why. It is retried. */
    STALLED
  }

  public abstract State state();

  public abstract View view();

  public abstract LeftOut leftOut();

  /** The latest plan. Until the state is converged, it may be for an earlier view. */
  public abstract Plan plan();

  /** The rules of the connected switches, as last read and changed. */
  public abstract ImmutableMap<Dpid, SwitchRules> installed();

  /** How many updates that changed something have run to their end. */
  public abstract long updates();

  public abstract long rulesChanged();

  public abstract ImmutableList<String> problems();

  public abstract Settings settings();

  public abstract TrafficStatus traffic();

  public abstract LspStatus lsps();

  static Snapshot of(
      State state,
      View view,
      LeftOut leftOut,
      Plan plan,
      ImmutableMap<Dpid, SwitchRules> installed,
      long updates,
      long rulesChanged,
      ImmutableList<String> problems,
      Settings settings,
      TrafficStatus traffic,
      LspStatus lsps) {
    return new AutoValue_Snapshot(
        state,
        view,
        leftOut,
        plan,
        installed,
        updates,
        rulesChanged,
        problems,
        settings,
        traffic,
        lsps);
  }
}
