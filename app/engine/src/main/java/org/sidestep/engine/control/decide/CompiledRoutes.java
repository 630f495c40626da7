package org.sidestep.engine.control.decide;

import com.google.common.collect.ImmutableSet;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;

/** What the decisions need to know of the plan that was compiled from their last target. */
public interface CompiledRoutes {
  Fabric fabric();

  RoutingTables tables();

  Routing routing();

  LspState lsps();

  /** The ports by which a failure's traffic leaves; empty unless the detour mode needs them. */
  ImmutableSet<SwitchPort> failureZone();

  /** Whether it has no switch, as when a controller has just started or has been standing by. */
  default boolean isEmpty() {
    return fabric().network().nodeCount() == 0;
  }
}
