package org.sidestep.onos.dataplane;

import java.util.concurrent.CompletableFuture;
import org.onosproject.cluster.NodeId;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;

/**
 * What a node does for the leader with the switches whose master it is. The calls are those of
 * {@link Dataplane}. Each that can lead to a write names the leader's term, and fails once that has
 * ended; an audit can, as it corrects ONOS's stores.
 */
interface Master {
  CompletableFuture<SwitchRules> installed(long term, Dpid dpid);

  CompletableFuture<SwitchReport> report(long term, Dpid dpid);

  CompletableFuture<Void> apply(long term, Dpid dpid, Changes changes);

  CompletableFuture<FlowCounters> flowCounters(long term, Dpid dpid, int table);

  CompletableFuture<PortCounters> portCounters(Dpid dpid);

  /** Listens at {@code to} for probes, which it has the master of {@code from} send. */
  CompletableFuture<Boolean> carries(
      NodeId sender, SwitchPort from, SwitchPort to, int payloadBytes);

  /** Sends a frame by a port. */
  CompletableFuture<Void> emit(SwitchPort port, byte[] frame);
}
