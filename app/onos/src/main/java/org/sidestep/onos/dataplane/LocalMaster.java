package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.onos.cluster.Fence;
import org.sidestep.openflow.SwitchException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The switches whose master this node is, at the service of whichever node leads. */
final class LocalMaster implements Master, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LocalMaster.class);

  private final Services onos;
  private final OpenFlow openFlow;
  private final Fence fence;
  private final Function<NodeId, Master> masters;
  private final Lanes lanes = new Lanes();
  private final Probes probes = new Probes();
  private final Connections connections;

  /** {@code changed} runs, on any thread, when {@link #survey} may give something new. */
  LocalMaster(
      Services onos,
      OpenFlow openFlow,
      Fence fence,
      Function<NodeId, Master> masters,
      ProbeRelay relay,
      Runnable changed) {
    this.onos = onos;
    this.openFlow = openFlow;
    this.fence = fence;
    this.masters = masters;
    BiConsumer<SwitchPort, byte[]> toLeader = relay::hear;
    connections =
        new Connections(
            onos,
            openFlow,
            lanes.threads(),
            toLeader.andThen(probes::receive),
            relay::keep,
            changed);
  }

  void start() {
    openFlow.listen(connections);
  }

  void tick(Duration elapsed) {
    probes.tick(elapsed);
    connections.tick(elapsed);
  }

  /** Call it on one thread. */
  MasteredSwitches survey() {
    List<ObservedSwitch> switches = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    if (!openFlow.isUsable()) {
      problems.add(
          "an ONOS node's switches are out of reach: its OpenFlow is not that of ONOS 2.7");
    }
    connections.prune();
    for (Device device : onos.devices().getDevices()) {
      Optional<Dpid> dpid = Ids.dpid(device.id());
      Connection connection = dpid.flatMap(connections::of).orElse(null);
      if (connection != null && connection.isSupported()) {
        connection.inBand().problem(dpid.orElseThrow()).ifPresent(problems::add);
        switches.add(
            ObservedSwitch.of(
                dpid.orElseThrow(), connection.number(), ports(device.id(), connection)));
      } else if (connection != null) {
        problems.add(
            device.id()
                + " is left out: it speaks "
                + connection.version()
                + "; set it to OpenFlow 1.3");
      }
    }
    return MasteredSwitches.of(switches, problems);
  }

  @Override
  public CompletableFuture<SwitchRules> installed(long term, Dpid dpid) {
    return call(term, dpid, "be audited", Audit::run);
  }

  @Override
  public CompletableFuture<SwitchReport> report(long term, Dpid dpid) {
    return call(
        term,
        dpid,
        "report",
        connection -> connection.read().report(onos.app(), connection.meters()));
  }

  @Override
  public CompletableFuture<Void> apply(long term, Dpid dpid, Changes changes) {
    return call(
            term,
            dpid,
            "apply a step",
            connection -> {
              Writer.apply(connection, changes);
              return changes;
            })
        .thenAccept(confirmed -> {});
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(long term, Dpid dpid, int table) {
    return call(term, dpid, "count flows", connection -> connection.flowCounters(table));
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    return connection(dpid).thenCompose(Connection::portCounters);
  }

  @Override
  public CompletableFuture<Boolean> carries(
      NodeId sender, SwitchPort from, SwitchPort to, int payloadBytes) {
    return connection(to.dpid())
        .thenCompose(
            listener -> probes.start(masters.apply(sender), listener, from, to, payloadBytes));
  }

  @Override
  public CompletableFuture<Void> emit(SwitchPort port, byte[] frame) {
    return connection(port.dpid()).thenAccept(connection -> connection.emit(port.port(), frame));
  }

  @Override
  public void close() {
    lanes.finish();
    connections.drain();
    lanes.close();
    openFlow.listen(null);
  }

  private CompletableFuture<Connection> connection(Dpid dpid) {
    return CompletableFuture.completedFuture(dpid)
        .thenApply(key -> connections.of(key).orElseThrow(SwitchException::disconnected));
  }

  private <T> CompletableFuture<T> call(
      long term, Dpid dpid, String task, Function<Connection, T> call) {
    return connection(dpid)
        .thenCompose(
            connection ->
                lanes.submit(
                    dpid,
                    () -> {
                      long start = System.nanoTime();
                      connection.actUnder(() -> fence.require(term));
                      T result = call.apply(connection);
                      long millis = (System.nanoTime() - start) / 1_000_000;
                      LOG.debug("{} took {} ms to {}", dpid.uri(), millis, task);
                      return result;
                    }));
  }

  /** As the switch describes them, since ONOS takes a port that is not live for one that is up. */
  private List<ObservedPort> ports(DeviceId device, Connection connection) {
    List<OFPortDesc> ports = connection.ports();
    return ports.stream()
        .filter(port -> SwitchPort.isUsable(port.getPortNo().getPortNumber()))
        .map(
            port ->
                ObservedPort.of(
                        port.getPortNo().getPortNumber(),
                        connection.isUp(port),
                        Optional.of(Mac.of(port.getHwAddr().getLong())),
                        speed(device, port))
                    .named(port.getName()))
        .sorted(Comparator.comparingInt(ObservedPort::number))
        .collect(toImmutableList());
  }

  private Optional<Bandwidth> speed(DeviceId device, OFPortDesc port) {
    return Optional.ofNullable(
            onos.devices().getPort(device, PortNumber.portNumber(port.getPortNo().getPortNumber())))
        .filter(known -> known.portSpeed() > 0)
        .map(known -> Bandwidth.ofBitsPerSecond(known.portSpeed() * 1e6));
  }
}
