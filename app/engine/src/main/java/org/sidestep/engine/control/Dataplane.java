package org.sidestep.engine.control;

import java.util.concurrent.CompletableFuture;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;

/**
 * All that a host does for the engine. No method may block, and futures may complete on any thread.
 * A future fails with a one-line message that can be shown to the operator.
 */
public interface Dataplane {
  /** What the host knows now. It calls {@link Controller#refresh} when that may have changed. */
  Observation observe();

  /** The rules of a switch that Sidestep is in charge of, and so may replace or remove. */
  CompletableFuture<SwitchRules> installed(Dpid dpid);

  /** Everything that the switch itself says it holds, whoever put it there. */
  CompletableFuture<SwitchReport> report(Dpid dpid);

  /** Completes once the switch has confirmed every change; fails if it rejects one or goes away. */
  CompletableFuture<Void> apply(Dpid dpid, Changes changes);

  /** Reads the port counters afresh, with those of the queues if the switch has any. */
  CompletableFuture<PortCounters> portCounters(Dpid dpid);

  /** Reads the byte counters of one table's flows afresh. */
  CompletableFuture<FlowCounters> flowCounters(Dpid dpid, int table);
}
