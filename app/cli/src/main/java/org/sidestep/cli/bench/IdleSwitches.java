package org.sidestep.cli.bench;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Stopwatch;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.net.InetAddresses;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;

/**
 * A network of switches that only hold rules and answer for them, on one thread. Each has a host
 * that has spoken, a link that is up counts as probed, and every counter grows at a low rate.
 */
final class IdleSwitches implements Dataplane {
  private static final Bandwidth PORT_SPEED = Bandwidth.ofBitsPerSecond(1e10);
  private static final int FIRST_ADDRESS = 0x0a00_0001;

  private final Fabric wiring;
  private final Map<Dpid, IdleSwitch> switches = new HashMap<>();
  private final Set<Integer> cutLinks = ConcurrentHashMap.newKeySet();
  private final Set<Dpid> read = ConcurrentHashMap.newKeySet();
  private final List<Host> moreHosts = new CopyOnWriteArrayList<>();
  private final Stopwatch uptime = Stopwatch.createStarted();
  private final Executor thread =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("switches").setDaemon(true).build());

  /** Takes a fabric that is wired as {@link Fabric#conventional} does it. */
  IdleSwitches(Fabric wiring) {
    this.wiring = wiring;
    wiring.hosts().forEach(host -> switches.put(host.location().dpid(), new IdleSwitch()));
  }

  /** The IP address of a node's host. */
  static String address(int node) {
    return InetAddresses.fromInteger(FIRST_ADDRESS + node).getHostAddress();
  }

  /** Plugs in another host beside the first. */
  void addHost() {
    int number = hostCount();
    Host first = wiring.hosts().get(0);
    moreHosts.add(
        Host.of(Mac.of(first.mac().value() + number), first.location(), List.of(address(number))));
  }

  int hostCount() {
    return wiring.hosts().size() + moreHosts.size();
  }

  void cut(int link) {
    cutLinks.add(link);
  }

  void wipeFlows(Dpid dpid) {
    requireNonNull(switches.get(dpid)).wipeFlows();
  }

  void forgetReads() {
    read.clear();
  }

  /** Whether every switch's rules have been read since {@link #forgetReads}. */
  boolean allRead() {
    return read.size() == switches.size();
  }

  long ruleCount() {
    return switches.values().stream().mapToLong(IdleSwitch::size).sum();
  }

  Map<Dpid, SwitchRules> rules() {
    return ImmutableMap.copyOf(Maps.transformValues(switches, IdleSwitch::rules));
  }

  @Override
  public Observation observe() {
    List<ObservedSwitch> observed = new ArrayList<>();
    List<LldpAdjacency> adjacencies = new ArrayList<>();
    List<Host> hosts = new ArrayList<>(moreHosts);
    for (Host host : wiring.hosts()) {
      Dpid dpid = host.location().dpid();
      List<ObservedPort> ports = new ArrayList<>();
      for (SwitchPort port : ports(dpid)) {
        int arc = wiring.arc(port);
        boolean up = arc == Network.NONE || !cutLinks.contains(Network.linkOf(arc));
        ports.add(ObservedPort.of(port.port(), up, Optional.empty(), Optional.of(PORT_SPEED)));
        if (up && arc != Network.NONE) {
          adjacencies.add(LldpAdjacency.of(port, wiring.start(Network.reverse(arc))));
        }
      }
      observed.add(ObservedSwitch.of(dpid, 1, ports));
      hosts.add(Host.of(host.mac(), host.location(), List.of(address(wiring.node(dpid)))));
    }
    return Observation.of(observed, adjacencies, hosts);
  }

  @Override
  public CompletableFuture<SwitchRules> installed(Dpid dpid) {
    return ask(dpid, IdleSwitch::read).whenComplete((rules, failure) -> read.add(dpid));
  }

  @Override
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return ask(dpid, asked -> SwitchReport.of(asked.read(), List.of()));
  }

  @Override
  public CompletableFuture<Void> apply(Dpid dpid, Changes changes) {
    return CompletableFuture.runAsync(
        () -> requireNonNull(switches.get(dpid)).apply(changes), thread);
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    return ask(
        dpid,
        asked -> {
          long bytes = counted();
          Map<Integer, PortCounters.Port> counters = new HashMap<>();
          for (SwitchPort port : ports(dpid)) {
            counters.put(
                port.port(),
                PortCounters.Port.of(bytes, PortCounters.Sent.of(bytes, bytes / 100, 0), Map.of()));
          }
          return PortCounters.of(now(), counters);
        });
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(Dpid dpid, int table) {
    return ask(dpid, asked -> FlowCounters.of(now(), asked.counters(table, counted())));
  }

  @Override
  public CompletableFuture<Boolean> carries(SwitchPort from, SwitchPort to, int payloadBytes) {
    return ask(to.dpid(), asked -> true);
  }

  private List<SwitchPort> ports(Dpid dpid) {
    int node = wiring.node(dpid);
    List<SwitchPort> ports = new ArrayList<>(wiring.edgePorts(node));
    for (int i = 0; i < wiring.network().degree(node); i++) {
      ports.add(wiring.start(wiring.network().arcFrom(node, i)));
    }
    return ports;
  }

  private <T> CompletableFuture<T> ask(Dpid dpid, Function<IdleSwitch, T> question) {
    return CompletableFuture.supplyAsync(
        () -> question.apply(requireNonNull(switches.get(dpid))), thread);
  }

  private Duration now() {
    return Duration.ofNanos(uptime.elapsed(TimeUnit.NANOSECONDS));
  }

  /** A byte for each millisecond. */
  private long counted() {
    return now().toMillis();
  }
}
