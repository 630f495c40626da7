package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import io.netty.channel.Channel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.types.TableId;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.openflow.Counters;
import org.sidestep.openflow.MeterCodec;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The engine's view of the switches that connect over OpenFlow.
 *
 * <p>Every timer counts ticks, and a late tick is never made up for. Time therefore stands still
 * while the process is frozen, and nothing expires when it wakes.
 */
final class OpenFlowDataplane implements Dataplane, AutoCloseable {
  static final long TICK_MILLIS = 100;
  static final int MAX_HANDSHAKES = 1024;

  private static final Logger LOG = LoggerFactory.getLogger(OpenFlowDataplane.class);

  /** Twice as many as there can be switches, so that each can replace its connection. */
  private static final int MAX_CONNECTIONS = 8192;

  private final Server server = new Server("OpenFlow");
  private final DiscoveredNetwork survey = new DiscoveredNetwork();
  private final Roles roles = new Roles(survey);
  private final Set<SwitchSession> connections = new HashSet<>();

  /** The connections that have yet to finish their handshake, oldest first, and some that have. */
  private final Set<SwitchSession> newcomers = new LinkedHashSet<>();

  /** Reads dumps, which may be large, so that no port's failure has to wait behind one. */
  private final ExecutorService reader =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("sidestep-reader", true));

  private long accepted;

  /** Returns the bound address. {@code onChange} runs when {@link #observe} has news. */
  InetSocketAddress listen(InetSocketAddress address, Optional<Tls> tls, Runnable onChange) {
    survey.onChange(onChange);
    return server.listen(address, channel -> accept(channel, tls));
  }

  /** Starts the ticks. */
  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the loop is shut down.
  void startClock() {
    server.loop().scheduleWithFixedDelay(this::onTick, 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Runs one tick, for a caller that keeps the time itself. */
  CompletableFuture<Void> tick() {
    return CompletableFuture.runAsync(this::onTick, server.loop());
  }

  @Override
  public Observation observe() {
    return survey.observation();
  }

  @Override
  public CompletableFuture<SwitchRules> installed(Dpid dpid) {
    return dump(dpid)
        .thenCompose(
            dump ->
                dump.removals().isEmpty()
                    ? CompletableFuture.completedFuture(dump)
                    : removeStrays(dpid, dump))
        .thenApply(dump -> dump.report().rules());
  }

  @Override
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return dump(dpid).thenApply(Dump::report);
  }

  @Override
  public CompletableFuture<Void> apply(Dpid dpid, Changes changes) {
    boolean startsDiscovery = !Collections.disjoint(Flows.discovery(), changes.putFlows());
    return CompletableFuture.completedFuture(changes)
        .thenApply(Command::all)
        .thenCompose(
            commands ->
                on(
                    dpid,
                    connection ->
                        connection
                            .confirm(commands)
                            .thenRun(
                                () -> {
                                  if (startsDiscovery) {
                                    survey.hearsProbes(dpid);
                                  }
                                })));
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    return on(dpid, SwitchSession::portCounters);
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(Dpid dpid, int table) {
    OFMessage request = OF13.buildFlowStatsRequest().setTableId(TableId.of(table)).build();
    return on(dpid, connection -> connection.ask(request))
        .thenCompose(
            parts -> {
              Duration arrival = Duration.ofNanos(System.nanoTime());
              return CompletableFuture.supplyAsync(
                  () ->
                      Counters.flows(
                          arrival,
                          table,
                          Frame.entries(
                              parts, OFFlowStatsReply.class, OFFlowStatsReply::getEntries)),
                  reader);
            });
  }

  @Override
  public CompletableFuture<Boolean> carries(SwitchPort from, SwitchPort to, int payloadBytes) {
    return on(to.dpid(), connected -> survey.carries(from, to, payloadBytes));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A probe for a switch that has gone is lost.
  public void emit(SwitchPort port, byte[] frame) {
    CompletableFuture.runAsync(
        () -> survey.connection(port.dpid()).emit(port.port(), frame), server.loop());
  }

  @Override
  public List<PacketIn> takeProbes() {
    return survey.takeProbes();
  }

  @Override
  public void forgetHosts(Set<SwitchPort> ports) {
    server.loop().execute(() -> survey.forgetHosts(ports::contains));
  }

  @Override
  public Optional<String> standby() {
    return roles.standby();
  }

  @Override
  public List<String> warnings() {
    return ImmutableList.copyOf(Iterables.concat(roles.warnings(), survey.warnings()));
  }

  @Override
  public void close() {
    server.close();
    reader.shutdown();
  }

  private void accept(Channel channel, Optional<Tls> tls) {
    SwitchSession connection = new SwitchSession(channel, ++accepted, roles);
    if (accepted == 1) {
      // Only one process at a time can be reached at an address, and its successor has the same.
      roles.identify(hostName() + " " + channel.localAddress());
    }
    connections.add(connection);
    newcomers.add(connection);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              connections.remove(connection);
              newcomers.remove(connection);
            });
    tls.ifPresent(secure -> channel.pipeline().addLast(secure.handler(channel)));
    channel.pipeline().addLast(new FrameDecoder(), connection);
    // The oldest goes, so that idle connections cannot lock a switch out.
    newcomers.removeIf(SwitchSession::isReady);
    if (newcomers.size() > MAX_HANDSHAKES || connections.size() > MAX_CONNECTIONS) {
      SwitchSession oldest = newcomers.iterator().next();
      newcomers.remove(oldest);
      oldest.drop("there are too many connections, and it has not finished its handshake");
    }
  }

  /** Asks no name server, which may take long. */
  private static String hostName() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname"));
    } catch (IOException e) {
      return String.valueOf(
          System.getenv().getOrDefault("HOSTNAME", System.getenv("COMPUTERNAME")));
    }
  }

  private void onTick() {
    try {
      List.copyOf(connections).forEach(SwitchSession::tick);
      roles.tick();
      survey.tick(Duration.ofMillis(TICK_MILLIS));
    } catch (RuntimeException e) {
      // A scheduled task that throws never runs again.
      LOG.error("A tick failed", e);
    }
  }

  /** Dumps again afterwards, since a group or meter takes the flows that use it along. */
  private CompletableFuture<Dump> removeStrays(Dpid dpid, Dump dump) {
    List<String> strays = dump.report().unreadable();
    LOG.warn("Removing {} foreign rule(s) from {}: {}", strays.size(), dpid.uri(), strays.get(0));
    return on(dpid, connection -> connection.confirm(dump.removals()))
        .exceptionally(
            failure -> {
              LOG.warn("Foreign rules stay on {}: {}", dpid.uri(), Failures.describe(failure));
              return null;
            })
        .thenCompose(done -> dump(dpid));
  }

  private CompletableFuture<Dump> dump(Dpid dpid) {
    return on(
        dpid,
        connection -> {
          CompletableFuture<List<Frame>> flows =
              connection.ask(OF13.buildFlowStatsRequest().build());
          CompletableFuture<List<Frame>> groups =
              connection.ask(OF13.buildGroupDescStatsRequest().build());
          CompletableFuture<List<Frame>> meters =
              connection.askIfSupported(
                  OF13.buildMeterConfigStatsRequest().setMeterId(MeterCodec.ALL).build());
          return CompletableFuture.allOf(flows, groups, meters)
              .thenApplyAsync(all -> new Dump(flows.join(), groups.join(), meters.join()), reader);
        });
  }

  /** Makes a call to a switch on the event loop. */
  private <T> CompletableFuture<T> on(
      Dpid dpid, Function<SwitchSession, CompletableFuture<T>> call) {
    return CompletableFuture.completedFuture(dpid)
        .thenComposeAsync(id -> call.apply(survey.connection(id)), server.loop());
  }
}
