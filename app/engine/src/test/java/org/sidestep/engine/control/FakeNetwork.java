package org.sidestep.engine.control;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Verification;
import org.sidestep.engine.verify.Verifier;

/** Switches, cables and hosts for a controller to run, with the faults that they can have. */
public final class FakeNetwork implements Dataplane {
  public Fabric wiring;
  public final Map<Dpid, SwitchRules> rules = new HashMap<>();
  public final Set<SwitchPort> downPorts = new HashSet<>();
  public final Set<LldpAdjacency> adjacencies = new HashSet<>();
  public final Map<Mac, Host> hosts = new HashMap<>();
  public final Set<Dpid> rejecting = new HashSet<>();
  public final Set<Dpid> meterless = new HashSet<>();
  public final Set<Dpid> mute = new HashSet<>();

  /** The links, by position, whose MTU is 1500. */
  public final Set<Integer> narrow = new HashSet<>();

  /** The MTUs of other links, by position. */
  public final Map<Integer, Integer> linkMtus = new HashMap<>();

  /** The error with which a switch that holds some rules answers a flow; null if it takes it. */
  public final Map<Dpid, BiFunction<Flow, SwitchRules, String>> refusals = new HashMap<>();

  public final FakeProbes probes = new FakeProbes(this);
  public final FakeBridge bridge = new FakeBridge();

  public Store store = Store.inMemory();

  /** Runs after each change that a switch applies. */
  public Runnable afterChange = () -> {};

  public final FluidTraffic traffic = new FluidTraffic(this);

  /** Makes the switches answer in a random order. */
  public Optional<Random> latencies = Optional.empty();

  public int rulesChanged;
  public int flowReads;
  public Controller controller;

  private final Map<Dpid, Long> connections = new HashMap<>();
  private final Map<SwitchPort, SwitchPort> formerNumbers = new HashMap<>();
  private ManualScheduler scheduler;
  private long connectionCount;

  /** All switches are connected and empty, all links work, and all hosts have spoken. */
  public FakeNetwork(Network topology) {
    wiring = Fabric.conventional(topology);
    for (int node = 0; node < topology.nodeCount(); node++) {
      rules.put(wiring.dpid(node), SwitchRules.none());
      connect(wiring.dpid(node));
    }
    IntStream.range(0, topology.linkCount()).forEach(this::restore);
    wiring.hosts().forEach(host -> hosts.put(host.mac(), host));
    restart();
  }

  /** Replaces the controller with one that remembers nothing. */
  public void restart() {
    restart(settings().build());
  }

  public void restart(Settings settings) {
    scheduler = new ManualScheduler();
    controller = new Controller(this, settings, scheduler, store);
    controller.start();
  }

  /** Makes each search of the present controller take this long. */
  public void slowSearches(long millis) {
    scheduler.searchTime = Duration.ofMillis(millis);
  }

  public Settings.Builder settings() {
    return Settings.builder().inventory(Inventory.of(wiring.network()));
  }

  /** Tells the controller that something changed, and lets time pass. */
  public Snapshot run(long millis) {
    controller.refresh();
    scheduler.run(Duration.ofMillis(millis));
    traffic.advance();
    return controller.snapshot();
  }

  public void connect(Dpid dpid) {
    connections.put(dpid, ++connectionCount);
  }

  public void disconnect(Dpid dpid) {
    connections.remove(dpid);
  }

  public LldpAdjacency ends(int link) {
    return LldpAdjacency.of(wiring.start(2 * link), wiring.start(2 * link + 1));
  }

  public void cut(int link) {
    downPorts.addAll(List.of(ends(link).from(), ends(link).to()));
    silence(link);
  }

  /** The link drops everything but keeps its carrier. */
  public void silence(int link) {
    adjacencies.removeAll(List.of(ends(link), ends(link).reversed()));
  }

  public void restore(int link) {
    downPorts.removeAll(List.of(ends(link).from(), ends(link).to()));
    adjacencies.addAll(List.of(ends(link), ends(link).reversed()));
  }

  public Set<Integer> cutLinks() {
    return downPorts.stream()
        .map(wiring::arc)
        .filter(arc -> arc != Network.NONE)
        .map(Network::linkOf)
        .collect(Collectors.toSet());
  }

  /** Gives ports new numbers, once. Their hosts stay where they were last seen. */
  public void renumber(Map<SwitchPort, SwitchPort> moves) {
    UnaryOperator<SwitchPort> now = port -> moves.getOrDefault(port, port);
    moves.forEach((from, to) -> formerNumbers.put(to, from));
    int links = wiring.network().linkCount();
    wiring =
        new Fabric(
            wiring.network(),
            IntStream.range(0, 2 * links)
                .mapToObj(arc -> now.apply(wiring.start(arc)).port())
                .collect(Collectors.toList()),
            wiring.edgePorts().stream().map(now).collect(Collectors.toList()),
            List.of());
    adjacencies.clear();
    IntStream.range(0, links).forEach(this::restore);
  }

  /** Verifies the switches' rules on the controller's view. */
  public Verification verify(int failures) {
    return verify(Protection.LINK, failures);
  }

  public Verification verify(Protection protection, int failures) {
    View view = controller.snapshot().view();
    return Verifier.verify(
        new SimulatedNetwork(view.fabric(), rules, view.idlePorts()), protection, failures);
  }

  @Override
  public Observation observe() {
    List<ObservedSwitch> switches = new ArrayList<>();
    connections.forEach(
        (dpid, connection) -> {
          List<ObservedPort> ports = new ArrayList<>();
          for (int port = 1; port <= 1 + wiring.network().degree(wiring.node(dpid)); port++) {
            boolean up = !downPorts.contains(SwitchPort.of(dpid, port));
            ports.add(
                ObservedPort.of(
                        port,
                        up,
                        Optional.of(portMac(dpid, port)),
                        Optional.of(Bandwidth.parse("10G")))
                    .named(
                        "eth"
                            + formerNumbers
                                .getOrDefault(SwitchPort.of(dpid, port), SwitchPort.of(dpid, port))
                                .port()));
          }
          switches.add(ObservedSwitch.of(dpid, connection, ports));
        });
    Set<LldpAdjacency> heard =
        Sets.filter(
            adjacencies,
            probe -> hears(probe.to().dpid()) && connections.containsKey(probe.from().dpid()));
    return Observation.of(switches, heard, hosts.values());
  }

  public static Mac portMac(Dpid dpid, int port) {
    return Mac.of(0x0e00_0000_0000L + dpid.value() * 256 + port);
  }

  private boolean hears(Dpid dpid) {
    return connections.containsKey(dpid)
        && rules.get(dpid).flows().values().containsAll(Flows.discovery());
  }

  @Override
  public CompletableFuture<SwitchRules> installed(Dpid dpid) {
    return later(dpid, () -> rules.get(dpid));
  }

  @Override
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return connections.containsKey(dpid)
        ? CompletableFuture.completedFuture(SwitchReport.of(rules.get(dpid), List.of()))
        : CompletableFuture.failedFuture(new IllegalStateException("not connected"));
  }

  @Override
  public CompletableFuture<Void> apply(Dpid dpid, Changes changes) {
    return later(
        dpid,
        () -> {
          checkState(!rejecting.contains(dpid), "table full");
          checkState(!meterless.contains(dpid) || changes.addMeters().isEmpty(), "no meters");
          traffic.advance();
          Optional<String> refusal = refuse(dpid, changes);
          if (refusal.isPresent()) {
            throw new IllegalStateException(refusal.get());
          }
          rules.put(dpid, rules.get(dpid).after(changes));
          rulesChanged += changes.size();
          afterChange.run();
          controller.refresh();
          return null;
        });
  }

  /** Applies the flows that a switch takes, and returns its first error. */
  private Optional<String> refuse(Dpid dpid, Changes changes) {
    Optional<String> first = Optional.empty();
    for (Flow flow : refusals.containsKey(dpid) ? changes.putFlows() : List.<Flow>of()) {
      Optional<String> error = Optional.ofNullable(refusals.get(dpid).apply(flow, rules.get(dpid)));
      if (error.isEmpty()) {
        rules.put(dpid, rules.get(dpid).after(Changes.builder().put(flow).build()));
      }
      first = first.or(() -> error);
    }
    return first;
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    return later(dpid, () -> traffic.portCounters(dpid));
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(Dpid dpid, int table) {
    flowReads++;
    return later(dpid, () -> traffic.flowCounters(dpid, table));
  }

  @Override
  public CompletableFuture<Boolean> carries(SwitchPort from, SwitchPort to, int payloadBytes) {
    int link = Network.linkOf(wiring.arc(from));
    return later(
        from.dpid(),
        () -> payloadBytes <= linkMtus.getOrDefault(link, narrow.contains(link) ? 1500 : 65_535));
  }

  @Override
  public void emit(SwitchPort port, byte[] frame) {
    probes.emit(port, frame);
    if (passesProbes(port)) {
      bridge.emit(port, frame);
    }
  }

  @Override
  public List<PacketIn> takeProbes() {
    List<PacketIn> heard = bridge.take();
    heard.removeIf(packet -> !passesProbes(packet.port()));
    heard.addAll(probes.take());
    return heard;
  }

  private boolean passesProbes(SwitchPort port) {
    return connections.containsKey(port.dpid())
        && !mute.contains(port.dpid())
        && !downPorts.contains(port);
  }

  @Override
  public void forgetHosts(Set<SwitchPort> ports) {
    hosts.values().removeIf(host -> ports.contains(host.location()));
  }

  /** Gives the host of node i the address 10.0.i.1. */
  public FakeNetwork withAddresses() {
    for (int node = 0; node < wiring.hosts().size(); node++) {
      Host host = wiring.hosts().get(node);
      hosts.put(host.mac(), Host.of(host.mac(), host.location(), List.of("10.0." + node + ".1")));
    }
    return this;
  }

  /** Makes a call that waits for the controller, and lets time pass only while it is unanswered. */
  public <T> T during(Supplier<T> call) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    Thread caller = new Thread(() -> answer.completeAsync(call, Runnable::run));
    caller.start();
    while (!answer.isDone()) {
      Object wait = LockSupport.getBlocker(caller);
      if (wait instanceof ForkJoinPool.ManagedBlocker
          && !((ForkJoinPool.ManagedBlocker) wait).isReleasable()) {
        run(1);
      } else {
        LockSupport.parkNanos(100_000);
      }
    }
    return answer.join();
  }

  Duration now() {
    return scheduler.now();
  }

  private <T> CompletableFuture<T> later(Dpid dpid, Supplier<T> answer) {
    if (mute.contains(dpid)) {
      return new CompletableFuture<>();
    }
    return CompletableFuture.supplyAsync(
        () -> {
          checkState(connections.containsKey(dpid), "not connected");
          return answer.get();
        },
        task ->
            scheduler.schedule(
                Duration.ofMillis(
                    1
                        + latencies
                            .map(random -> random.nextInt(6))
                            .orElse((int) (dpid.value() % 3))),
                task));
  }
}
