package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.host.HostEvent;
import org.onosproject.net.host.HostListener;
import org.onosproject.net.link.LinkListener;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.openflow.Sender;
import org.sidestep.openflow.SwitchException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The switches of an ONOS cluster, as the leader of one term reaches them: each through its master.
 * Some of its services block, so observations are made ahead of the engine's call, on the executor
 * that is passed in.
 */
public final class OnosDataplane implements Dataplane, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OnosDataplane.class);

  private final Services onos;
  private final MasterProxy masterProxy;
  private final long term;
  private final Executor executor;
  private final Roster roster;
  private final Observer observer;
  private final ColdStart coldStart = new ColdStart();

  /** For each call that another node is working on, what fails it once the switch has left that. */
  private final Set<Runnable> relayed = ConcurrentHashMap.newKeySet();

  private final AtomicBoolean lookDue = new AtomicBoolean();
  private final AtomicBoolean lookedEarly = new AtomicBoolean();
  private final HostBursts bursts = new HostBursts();
  private final AtomicBoolean linksChanged = new AtomicBoolean(true);
  private final LinkListener linkListener =
      event -> {
        linksChanged.set(true);
        lookOncePerTick();
      };
  private final HostListener hostListener =
      event -> {
        if (event.type() == HostEvent.Type.HOST_ADDED) {
          bursts.hostAdded();
        } else {
          bursts.hostChanged();
        }
        lookOncePerTick();
      };

  private Runnable onChange = () -> {};
  private Duration now = Duration.ZERO;
  private Duration portHold = Duration.ZERO;
  private boolean closed;
  private volatile Observation observation = Observation.of(List.of(), List.of(), List.of());
  private volatile List<String> problems = List.of();

  /** The executor has one thread, on which all methods but those of a dataplane must be called. */
  public OnosDataplane(MasterProxy masterProxy, long term, Executor executor) {
    this.masterProxy = masterProxy;
    this.term = term;
    this.executor = executor;
    onos = masterProxy.services();
    roster = new Roster(onos.mastership());
    observer = new Observer(onos, roster);
  }

  /** Starts to follow ONOS. {@code changed} runs whenever there is a new observation. */
  public void start(Runnable changed) {
    onChange = changed;
    masterProxy.watch(this::lookSoon);
    onos.links().addListener(linkListener);
    onos.hosts().addListener(hostListener);
    look();
  }

  /**
   * Lets time pass, and picks up what no event tells of.
   *
   * @param hold how long ONOS needs to probe every link
   */
  public void tick(Duration elapsed, Duration hold) {
    now = now.plus(elapsed);
    portHold = hold;
    lookedEarly.set(false);
    bursts.tick(elapsed);
    look();
  }

  /** Switches and links that are left out, and why. Fit for any thread. */
  public List<String> problems() {
    return problems;
  }

  @Override
  public Observation observe() {
    return observation;
  }

  @Override
  public CompletableFuture<SwitchRules> installed(Dpid dpid) {
    return call(dpid, master -> master.installed(term, dpid));
  }

  @Override
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return call(dpid, master -> master.report(term, dpid));
  }

  @Override
  public CompletableFuture<Void> apply(Dpid dpid, Changes changes) {
    return call(dpid, master -> master.apply(term, dpid, changes));
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    return call(dpid, master -> master.portCounters(dpid));
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(Dpid dpid, int table) {
    return call(dpid, master -> master.flowCounters(term, dpid, table));
  }

  @Override
  public CompletableFuture<Boolean> carries(SwitchPort from, SwitchPort to, int payloadBytes) {
    return roster
        .node(from.dpid())
        .map(sender -> call(to.dpid(), master -> master.carries(sender, from, to, payloadBytes)))
        .orElseGet(() -> CompletableFuture.failedFuture(SwitchException.disconnected()));
  }

  @Override
  public void emit(SwitchPort port, byte[] frame) {
    roster.node(port.dpid()).ifPresent(master -> masterProxy.emit(master, port, frame));
  }

  @Override
  public List<PacketIn> takeProbes() {
    List<PacketIn> probes = new ArrayList<>();
    for (PacketIn packet : masterProxy.takeProbes()) {
      byte[] frame = packet.bytes();
      if (Sender.isNdp(frame)) {
        Sender.read(frame).ifPresent(from -> executor.execute(() -> hear(from, packet.port())));
      }
      if (PacketIn.mayBeProbe(frame)) {
        probes.add(packet);
      }
    }
    return probes;
  }

  @Override
  public void forgetHosts(Set<SwitchPort> ports) {
    executor.execute(
        () -> {
          observer.forgetHosts(ports);
          look();
        });
  }

  /**
   * Takes the app's rules off some switches, and waits for that. Those of any other, and of one
   * that is away or fails, are dropped from ONOS's stores, so that ONOS deletes them when it next
   * polls the switch.
   */
  public void removeRules(Predicate<Dpid> served) {
    Map<Dpid, CompletableFuture<SwitchRules>> reads = new TreeMap<>();
    for (ObservedSwitch observed : observation.switches()) {
      if (served.test(observed.dpid())) {
        reads.put(observed.dpid(), installed(observed.dpid()));
      }
    }
    Map<Dpid, SwitchRules> rules = successes(reads);
    Set<Dpid> responsive = new HashSet<>(rules.keySet());
    for (Step step : UpdateOrder.removal(rules)) {
      if (step.afterDrain()) {
        Uninterruptibles.sleepUninterruptibly(UpdateOrder.DRAIN.toMillis(), TimeUnit.MILLISECONDS);
      }
      Map<Dpid, CompletableFuture<Boolean>> writes = new TreeMap<>();
      Maps.filterKeys(step.changes(), responsive::contains)
          .forEach(
              (dpid, changes) -> writes.put(dpid, apply(dpid, changes).thenApply(done -> true)));
      responsive.removeAll(Sets.difference(writes.keySet(), successes(writes).keySet()));
    }
    onos.devices().getDevices().forEach(device -> forget(device.id()));
  }

  /** Leaves the rules as they are. */
  @Override
  public void close() {
    closed = true;
    onos.hosts().removeListener(hostListener);
    onos.links().removeListener(linkListener);
    masterProxy.watch(() -> {});
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The result itself is returned.
  private <T> CompletableFuture<T> call(Dpid dpid, Function<Master, CompletableFuture<T>> call) {
    Optional<NodeId> node = roster.node(dpid);
    if (node.isEmpty()) {
      return CompletableFuture.failedFuture(SwitchException.disconnected());
    }
    CompletableFuture<T> result = call.apply(masterProxy.master(node.get()));
    if (!masterProxy.isLocal(node.get())) {
      Runnable check =
          () -> {
            if (!roster.node(dpid).equals(node)) {
              result.completeExceptionally(new SwitchException("the switch has left its master"));
            }
          };
      relayed.add(check);
      result.whenComplete((answer, failure) -> relayed.remove(check));
    }
    return result;
  }

  private static <T> Map<Dpid, T> successes(Map<Dpid, CompletableFuture<T>> calls) {
    Map<Dpid, T> results = new HashMap<>();
    calls.forEach(
        (dpid, call) -> {
          try {
            results.put(dpid, call.join());
          } catch (CompletionException e) {
            LOG.info(
                "ONOS is left to remove the rules of {}: {}", dpid.uri(), Failures.describe(e));
          }
        });
    return results;
  }

  private void forget(DeviceId device) {
    Set<Short> owners =
        Streams.stream(onos.flows().getFlowEntries(device))
            .map(FlowEntry::appId)
            .collect(toImmutableSet());
    if (owners.contains(onos.app().id())) {
      if (onos.mastership().getMasterFor(device) != null) {
        onos.flows().purgeFlowRules(device, onos.app());
      } else if (Set.of(onos.app().id(), onos.core().id()).containsAll(owners)) {
        // With no master, ONOS purges all of a switch's flows or none. It makes its own anew.
        onos.flows().purgeFlowRules(device);
      } else {
        LOG.warn(
            "{} is away and has other applications' flows, so Sidestep's rules stay on it", device);
        return;
      }
    }
    onos.groups().purgeGroupEntries(device, onos.app());
    onos.meters().purgeMeters(device, onos.app());
  }

  private void hear(Sender from, SwitchPort at) {
    observer.hear(from, at);
    lookOncePerTick();
  }

  /** Links and hosts come in bursts, and each look reads them all. */
  private void lookOncePerTick() {
    if (lookedEarly.compareAndSet(false, true)) {
      lookSoon();
    }
  }

  private void lookSoon() {
    if (lookDue.compareAndSet(false, true)) {
      executor.execute(this::look);
    }
  }

  private void look() {
    lookDue.set(false);
    if (closed) {
      return;
    }
    if (linksChanged.getAndSet(false)) {
      observer.readLinks();
    }
    if (bursts.takeDue()) {
      try {
        observer.readHosts();
      } catch (RuntimeException e) {
        bursts.hostChanged();
        LOG.info("ONOS's hosts cannot be read just now: {}", Failures.describe(e));
      }
    }
    Observation next = observer.observe(masterProxy.surveys(), now, portHold);
    // A node that hangs would keep the engine waiting long after its switches have moved.
    relayed.forEach(Runnable::run);
    problems = observer.problems();
    if (!coldStart.isUnderWay(next, now) && !next.equals(observation)) {
      observation = next;
      onChange.run();
    }
  }
}
