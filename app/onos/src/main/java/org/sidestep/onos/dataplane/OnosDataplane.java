package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.flow.FlowEntry;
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
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The switches of an ONOS. Some of its services block, so observations are made ahead of the
 * engine's call, on the executor that is passed in.
 */
public final class OnosDataplane implements Dataplane, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OnosDataplane.class);

  private final Services onos;
  private final OpenFlow openFlow;
  private final Executor executor;
  private final Connections connections;
  private final Observer observer;
  private final Lanes lanes = new Lanes();
  private final AtomicBoolean lookDue = new AtomicBoolean();
  private final AtomicBoolean hostsChanged = new AtomicBoolean(true);
  private final DeviceListener deviceListener = this::deviceChanged;
  private final LinkListener linkListener = event -> lookSoon();
  private final HostListener hostListener =
      event -> {
        hostsChanged.set(true);
        lookSoon();
      };

  private Runnable onChange = () -> {};
  private Duration now = Duration.ZERO;
  private Duration linger = Duration.ZERO;
  private boolean closed;
  private volatile Observation observation = Observation.of(List.of(), List.of(), List.of());
  private volatile List<String> problems = List.of();

  /** The executor has one thread, on which all methods but those of a dataplane must be called. */
  public OnosDataplane(Services onos, OpenFlow openFlow, Executor executor) {
    this.onos = onos;
    this.openFlow = openFlow;
    this.executor = executor;
    connections = new Connections(onos, openFlow);
    observer = new Observer(onos, connections);
  }

  /** Starts to follow ONOS. {@code changed} runs whenever there is a new observation. */
  public void start(Runnable changed) {
    onChange = changed;
    openFlow.listen(connections);
    onos.devices().addListener(deviceListener);
    onos.links().addListener(linkListener);
    onos.hosts().addListener(hostListener);
    look();
  }

  /**
   * Lets time pass, and picks up what no event tells of.
   *
   * @param probeRound how long ONOS needs to probe every link
   */
  public void tick(Duration elapsed, Duration probeRound) {
    now = now.plus(elapsed);
    linger = probeRound;
    connections.sizes().tick(elapsed);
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
    return call(
        dpid, "be audited", connection -> new Audit(onos, Ids.device(dpid), connection).run());
  }

  @Override
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return call(
        dpid,
        "report",
        connection -> {
          Holdings held = connection.read();
          List<String> unreadable = new ArrayList<>();
          List<Meter> meters =
              new Meters(onos, Ids.device(dpid), connection).report(held.flows(), unreadable::add);
          SwitchReport report = held.report(onos.app(), meters);
          unreadable.addAll(report.unreadable());
          if (!connection.isDirect()) {
            unreadable.add(
                "this ONOS node cannot ask the switch, so its rules are taken from ONOS's record");
          }
          return SwitchReport.of(report.rules(), unreadable);
        });
  }

  @Override
  public CompletableFuture<Void> apply(Dpid dpid, Changes changes) {
    return call(
            dpid,
            "apply a step",
            connection -> {
              new Stores(onos, Ids.device(dpid), connection).apply(changes);
              return changes;
            })
        .thenAccept(confirmed -> {});
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    return connections
        .of(dpid)
        .map(Connection::portCounters)
        .orElseGet(() -> CompletableFuture.failedFuture(SwitchException.disconnected()));
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(Dpid dpid, int table) {
    return call(dpid, "count flows", connection -> connection.flowCounters(table));
  }

  @Override
  public CompletableFuture<Boolean> carries(SwitchPort from, SwitchPort to, int payloadBytes) {
    return connections.of(to.dpid()).filter(Connection::isDirect).isPresent()
        ? connections.sizes().start(from, to, payloadBytes)
        : CompletableFuture.failedFuture(
            new SwitchException("this ONOS node cannot hear probes at " + to));
  }

  /**
   * Takes the app's rules off every switch, and waits for that. Those of a switch that is away or
   * fails are dropped from ONOS's stores, so that ONOS deletes them when it next polls the switch.
   */
  public void removeRules() {
    Map<Dpid, CompletableFuture<SwitchRules>> reads = new TreeMap<>();
    for (ObservedSwitch observed : observation.switches()) {
      reads.put(observed.dpid(), installed(observed.dpid()));
    }
    Map<Dpid, SwitchRules> rules = successes(reads);
    Set<Dpid> responsive = new HashSet<>(rules.keySet());
    for (Step step : UpdateOrder.removal(rules)) {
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
    onos.devices().removeListener(deviceListener);
    lanes.close();
    openFlow.listen(null);
  }

  private <T> CompletableFuture<T> call(Dpid dpid, String task, Function<Connection, T> call) {
    return connections
        .of(dpid)
        .map(
            connection -> lanes.submit(dpid, () -> timed(dpid, task, () -> call.apply(connection))))
        .orElseGet(() -> CompletableFuture.failedFuture(SwitchException.disconnected()));
  }

  private static <T> T timed(Dpid dpid, String task, Supplier<T> call) {
    long start = System.nanoTime();
    T result = call.get();
    LOG.debug("{} took {} ms to {}", dpid.uri(), (System.nanoTime() - start) / 1_000_000, task);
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

  private void deviceChanged(DeviceEvent event) {
    if (event.type() != DeviceEvent.Type.PORT_STATS_UPDATED) {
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
    if (hostsChanged.getAndSet(false)) {
      try {
        observer.readHosts();
      } catch (RuntimeException e) {
        hostsChanged.set(true);
        LOG.info("ONOS's hosts cannot be read just now: {}", Failures.describe(e));
      }
    }
    Observation next = observer.observe(now, linger);
    problems = observer.problems();
    if (!next.equals(observation)) {
      observation = next;
      onChange.run();
    }
  }
}
