package org.sidestep.engine.control;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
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

  /**
   * Whether an LLDP frame with this much payload gets from one end of a link to the other, which is
   * the only way to learn an MTU through OpenFlow. False if none of a few arrives within a second.
   * A host that cannot send such frames fails.
   */
  default CompletableFuture<Boolean> carries(SwitchPort from, SwitchPort to, int payloadBytes) {
    return CompletableFuture.failedFuture(
        new UnsupportedOperationException("no probes of that size can be sent"));
  }

  /** Sends one of the engine's probes by a port. Nothing says whether it has left. */
  default void emit(SwitchPort port, byte[] frame) {}

  /**
   * Takes the frames that switches have passed to the controller since the last call, and that
   * {@link PacketIn#mayBeProbe}. A flood from one port must not push out those of another.
   */
  default List<PacketIn> takeProbes() {
    return List.of();
  }

  /** Why this controller must not write, if another is the master. No switch is observed then. */
  default Optional<String> standby() {
    return Optional.empty();
  }

  /** What the host itself has found wrong with switches, for the operator. */
  default List<String> warnings() {
    return List.of();
  }

  /** Forgets the hosts at these ports, until they speak again. */
  default void forgetHosts(Set<SwitchPort> ports) {}
}
