package org.sidestep.planner.sim;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.pipeline.Encoding;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;

/**
 * The simulated switches, as the controller sees them. All are connected, all hosts have spoken,
 * and a link that is up counts as probed. A port's own counters miss its queues' drops.
 */
final class SimulatedDataplane implements Dataplane {
  /** From the controller to a switch, or back. */
  static final Duration LATENCY = Duration.ofMillis(1);

  private final Simulation simulation;
  private final Fabric wiring;
  private final Network network;
  private final List<RuleSwitch> switches;

  SimulatedDataplane(Simulation simulation, Fabric wiring, List<RuleSwitch> switches) {
    this.simulation = simulation;
    this.wiring = wiring;
    this.network = wiring.network();
    this.switches = switches;
  }

  @Override
  public Observation observe() {
    List<ObservedSwitch> observed = new ArrayList<>();
    Set<LldpAdjacency> adjacencies = new HashSet<>();
    for (int node = 0; node < network.nodeCount(); node++) {
      List<ObservedPort> ports = new ArrayList<>();
      ports.add(port(switches.get(node).hostPort().port(), true));
      for (int i = 0; i < network.degree(node); i++) {
        int arc = network.arcFrom(node, i);
        boolean up = simulation.port(arc).up();
        ports.add(port(wiring.port(arc), up));
        if (up) {
          adjacencies.add(LldpAdjacency.of(wiring.start(arc), wiring.start(Network.reverse(arc))));
        }
      }
      observed.add(ObservedSwitch.of(wiring.dpid(node), 1, ports));
    }
    return Observation.of(observed, adjacencies, wiring.hosts());
  }

  @Override
  public CompletableFuture<SwitchRules> installed(Dpid dpid) {
    return ask(dpid, RuleSwitch::rules);
  }

  @Override
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return ask(dpid, asked -> SwitchReport.of(asked.rules(), List.of()));
  }

  @Override
  public CompletableFuture<Void> apply(Dpid dpid, Changes changes) {
    return ask(
            dpid,
            asked -> {
              asked.apply(changes);
              return changes;
            })
        .thenRun(() -> {});
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    int node = wiring.node(dpid);
    return ask(
        dpid,
        asked -> {
          Map<Integer, PortCounters.Port> ports = new HashMap<>();
          PortCounters.Sent toHost =
              PortCounters.Sent.of(asked.bytesToHost, asked.packetsToHost, 0);
          ports.put(
              asked.hostPort().port(), PortCounters.Port.of(asked.bytesFromHost, toHost, Map.of()));
          for (int i = 0; i < network.degree(node); i++) {
            int arc = network.arcFrom(node, i);
            ports.put(wiring.port(arc), counters(arc));
          }
          return PortCounters.of(now(), ports);
        });
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(Dpid dpid, int table) {
    return ask(dpid, asked -> FlowCounters.of(now(), asked.flowCounters(table)));
  }

  private PortCounters.Port counters(int arc) {
    PriorityPort port = (PriorityPort) simulation.port(arc);
    long now = now().toNanos();
    Map<Integer, PortCounters.Sent> queues = new HashMap<>();
    long bytes = 0;
    long packets = 0;
    for (int queue = 0; queue <= Encoding.DETOUR_QUEUE; queue++) {
      PortCounters.Sent sent =
          PortCounters.Sent.of(
              port.sentBytes(queue, now), port.sentPackets(queue, now), port.dropped(queue));
      queues.put(queue, sent);
      bytes += sent.bytes();
      packets += sent.packets();
    }
    long received = ((PriorityPort) simulation.port(Network.reverse(arc))).arrivedBytes();
    return PortCounters.Port.of(received, PortCounters.Sent.of(bytes, packets, 0), queues);
  }

  private <T> CompletableFuture<T> ask(Dpid dpid, Function<RuleSwitch, T> request) {
    CompletableFuture<T> reply = new CompletableFuture<>();
    simulation.schedule(
        LATENCY,
        () -> {
          T answer = request.apply(switches.get(wiring.node(dpid)));
          simulation.schedule(LATENCY, () -> reply.complete(answer));
        });
    return reply;
  }

  private Duration now() {
    return Duration.ofNanos(simulation.interfaces().now());
  }

  private static ObservedPort port(int number, boolean up) {
    return ObservedPort.of(number, up, Optional.empty(), Optional.empty());
  }
}
