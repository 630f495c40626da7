package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.sidestep.engine.discovery.HostTable;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.probe.ProbeInbox;
import org.sidestep.openflow.Sender;
import org.sidestep.openflow.SizeProbes;
import org.sidestep.openflow.SwitchException;

/**
 * The connected switches, the LLDP adjacencies and the hosts. Only the event loop changes them; the
 * lock lets the engine's thread take a consistent {@link #observation}.
 */
final class DiscoveredNetwork implements SwitchSession.Listener {
  private final Map<Dpid, SwitchSession> connections = new HashMap<>();
  private final Map<Dpid, ObservedSwitch> switches = new TreeMap<>();
  private final Prober prober = new Prober(this::emit);
  private final SizeProbes sizes = new SizeProbes(this::emit);
  private final HostTable hosts = new HostTable();
  private final FloodGuard floods = new FloodGuard();
  private final ProbeInbox inbox = new ProbeInbox();
  private volatile List<String> warnings = List.of();
  private Runnable onChange = () -> {};

  synchronized void onChange(Runnable listener) {
    onChange = listener;
  }

  synchronized Observation observation() {
    return Observation.of(switches.values(), prober.adjacencies(), hosts.all());
  }

  synchronized SwitchSession connection(Dpid dpid) {
    SwitchSession connection = connections.get(dpid);
    if (connection == null) {
      throw new SwitchException("the switch is not connected");
    }
    return connection;
  }

  synchronized CompletableFuture<Boolean> carries(
      SwitchPort from, SwitchPort to, int payloadBytes) {
    return sizes.start(from, to, payloadBytes);
  }

  /** A storm may also have used up what these ports are allowed to teach. */
  synchronized void forgetHosts(Predicate<SwitchPort> ports) {
    hosts.forget(ports);
    floods.forget(ports);
    onChange.run();
  }

  List<String> warnings() {
    return warnings;
  }

  List<PacketIn> takeProbes() {
    return inbox.take();
  }

  synchronized void tick(Duration elapsed) {
    sizes.tick(elapsed);
    warnings =
        connections.values().stream()
            .flatMap(connection -> connection.checkInBand(elapsed).stream())
            .sorted()
            .collect(toImmutableList());
    floods.tick();
    boolean hostNews = floods.takeNews();
    if (prober.tick() || hostNews) {
      onChange.run();
    }
  }

  /** Says that a switch has only now begun to pass probes to the controller. */
  synchronized void hearsProbes(Dpid dpid) {
    prober.hurry(dpid);
  }

  @Override
  public synchronized void ready(SwitchSession connection) {
    SwitchSession previous = connections.get(connection.dpid());
    if (previous != null) {
      previous.drop("a new connection has the same datapath id");
    }
    connections.put(connection.dpid(), connection);
    portsChanged(connection);
  }

  @Override
  public synchronized void portsChanged(SwitchSession connection) {
    ObservedSwitch observed = connection.observed();
    Dpid dpid = observed.dpid();
    if (!observed.equals(switches.put(dpid, observed))) {
      prober.setPorts(dpid, observed.ports());
      Predicate<SwitchPort> gone = port -> port.dpid().equals(dpid) && !prober.isUp(port);
      hosts.forget(gone);
      floods.forget(gone);
      onChange.run();
    }
  }

  @Override
  public synchronized void packetIn(SwitchSession connection, int table, int port, byte[] packet) {
    SwitchPort at = SwitchPort.of(connection.dpid(), port);
    if (!prober.isUp(at)) {
      return;
    }
    inbox.offer(at, packet);
    boolean changed = false;
    if (table == Flows.LEARNING_TABLE) {
      floods.learn(
          at,
          () ->
              Sender.read(packet)
                  .map(from -> hosts.learn(from.mac(), from.addresses(), at))
                  .orElse(false));
      changed = floods.takeNews();
    } else if (floods.admitsProbe(at)) {
      sizes.receive(at, packet);
      changed = prober.receive(at, packet);
    }
    if (changed) {
      onChange.run();
    }
  }

  /** The switch's hosts stay: it goes on forwarding for them, and may be back soon. */
  @Override
  public synchronized void closed(SwitchSession connection) {
    connections.remove(connection.dpid());
    switches.remove(connection.dpid());
    prober.setPorts(connection.dpid(), List.of());
    floods.forget(port -> port.dpid().equals(connection.dpid()));
    onChange.run();
  }

  private void emit(SwitchPort port, byte[] frame) {
    connection(port.dpid()).emit(port.port(), frame);
  }
}
