package org.sidestep.onos.dataplane;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.CoreService;
import org.onosproject.mastership.MastershipListener;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowId;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleListener;
import org.onosproject.net.intent.IntentListener;
import org.onosproject.net.intent.IntentService;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.PacketService;
import org.sidestep.engine.apps.AppRule;
import org.sidestep.engine.apps.OtherApps;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.pipeline.PolicyFlows;
import org.sidestep.onos.cluster.Peers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the leader's picture of other applications' rules up to date. It reads a switch's flows
 * only after an event about another application's flow there, and on a thread of its own, since a
 * read may wait for another node. ONOS has no event for packet requests, but each comes and goes
 * with a flow of ONOS's own.
 *
 * <p>Only a switch's master gets the events of its flows, so every node tells the leader of them.
 */
public final class AppWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AppWatcher.class);
  private static final Duration ROUND = Duration.ofMillis(200);
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  /** A new leader waits this long for a switch whose flows cannot be read. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final String REQUESTS = "requests";
  private static final String INTENTS = "intents";
  private static final Set<DeviceEvent.Type> ARRIVALS_AND_DEPARTURES =
      EnumSet.of(
          DeviceEvent.Type.DEVICE_ADDED,
          DeviceEvent.Type.DEVICE_AVAILABILITY_CHANGED,
          DeviceEvent.Type.DEVICE_REMOVED);

  private final Services onos;
  private final IntentService intents;
  private final AppRuleReader reader;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("sidestep-other-apps").setDaemon(true).build());

  /** What has to be read again: {@link #REQUESTS}, {@link #INTENTS} and the ids of devices. */
  private final Set<String> stale = ConcurrentHashMap.newKeySet();

  private final FlowRuleListener flowListener = this::flowChanged;
  private final IntentListener intentListener = event -> stale.add(INTENTS);
  private final MastershipListener mastershipListener =
      event -> stale.addAll(List.of(REQUESTS, event.subject().toString()));
  private final DeviceListener deviceListener =
      event -> {
        if (ARRIVALS_AND_DEPARTURES.contains(event.type())) {
          stale.add(event.subject().id().toString());
        }
      };

  private final Map<Dpid, List<FlowEntry>> flows = new TreeMap<>();
  private final Set<String> neverRead = new HashSet<>();
  private List<AppRule> requests = List.of();
  private Map<FlowId, String> intentNames = Map.of();
  private Duration inCharge = Duration.ZERO;
  private volatile LoadingCache<DeviceId, Set<Long>> traps = trapIds(EdgePolicy.none());
  private volatile boolean asksForNdp = true;
  private volatile OtherApps current = OtherApps.of(List.of(), false);

  public AppWatcher(Services onos, CoreService core, PacketService packets, IntentService intents) {
    this.onos = onos;
    this.intents = intents;
    reader = new AppRuleReader(onos, core, packets, intents);
  }

  /**
   * Starts to follow ONOS.
   *
   * @param otherLeader the node that is in charge, unless that is this one
   * @param changed runs, on any thread, when {@link #current} has something new
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A round logs its own failure.
  public void start(Peers peers, Supplier<Optional<NodeId>> otherLeader, Runnable changed) {
    stale.add(REQUESTS);
    peers.offer(StaleListener.class, this::hear);
    onos.flows().addListener(flowListener);
    onos.devices().addListener(deviceListener);
    onos.mastership().addListener(mastershipListener);
    intents.addListener(intentListener);
    Runnable round =
        () -> {
          try {
            otherLeader.get().ifPresentOrElse(leader -> tell(peers, leader), () -> read(changed));
          } catch (RuntimeException e) {
            LOG.info("Other applications' rules cannot be read just now: {}", Failures.describe(e));
          }
        };
    thread.scheduleWithFixedDelay(round, 0, ROUND.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Incomplete while another node is in charge. Fit for any thread. */
  public OtherApps current() {
    return current;
  }

  /**
   * Whether Sidestep's rules have sent a packet to the controller alone, because an application has
   * requested it. All others that they send are copies. Fit for any thread, on any node.
   */
  public boolean isTrapped(InboundPacket packet) {
    Set<Long> ids = traps.getUnchecked(packet.receivedFrom().deviceId());
    return packet.cookie().filter(ids::contains).isPresent();
  }

  /** Whether an application may have requested NDP. Fit for any thread, on any node. */
  public boolean asksForNdp() {
    return asksForNdp;
  }

  @Override
  public void close() {
    intents.removeListener(intentListener);
    onos.mastership().removeListener(mastershipListener);
    onos.devices().removeListener(deviceListener);
    onos.flows().removeListener(flowListener);
    thread.shutdownNow();
  }

  /** ONOS reports every flow as updated after each of its polls. */
  private void flowChanged(FlowRuleEvent event) {
    short app = event.subject().appId();
    if (app != onos.app().id() && event.type() != FlowRuleEvent.Type.RULE_UPDATED) {
      stale.add(app == onos.core().id() ? REQUESTS : event.subject().deviceId().toString());
    }
  }

  private CompletableFuture<Void> hear(List<String> parts) {
    stale.addAll(parts);
    return CompletableFuture.completedFuture(null);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // What was not heard is told again.
  private void tell(Peers peers, NodeId leader) {
    if (!inCharge.isZero()) {
      inCharge = Duration.ZERO;
      flows.clear();
      current = OtherApps.of(List.of(), false);
    }
    List<String> parts = List.copyOf(stale);
    if (parts.isEmpty()) {
      return;
    }
    parts.forEach(stale::remove);
    if (parts.contains(REQUESTS) && !tryToRead(REQUESTS)) {
      stale.add(REQUESTS);
    }
    peers
        .remote(StaleListener.class, leader, TIMEOUT)
        .stale(parts)
        .whenComplete((heard, failure) -> stale.addAll(failure == null ? List.of() : parts));
  }

  private void read(Runnable changed) {
    if (inCharge.isZero()) {
      neverRead.addAll(List.of(REQUESTS, INTENTS));
      onos.devices().getAvailableDevices().forEach(device -> neverRead.add(device.id().toString()));
      onos.devices().getDevices().forEach(device -> stale.add(device.id().toString()));
      stale.addAll(neverRead);
    }
    inCharge = inCharge.plus(ROUND);
    boolean news = false;
    for (String part : List.copyOf(stale)) {
      stale.remove(part);
      if (tryToRead(part)) {
        neverRead.remove(part);
        news = true;
      } else {
        stale.add(part);
      }
    }
    boolean complete = neverRead.isEmpty() || inCharge.compareTo(PATIENCE) > 0;
    if (news || complete != current.complete()) {
      Set<AppRule> rules = new LinkedHashSet<>(requests);
      flows.forEach((dpid, held) -> rules.addAll(reader.rules(dpid, held, intentNames)));
      if (complete != current.complete() || !rules.equals(current.rules())) {
        current = OtherApps.of(rules, complete);
        changed.run();
      }
    }
  }

  private boolean tryToRead(String part) {
    try {
      if (part.equals(REQUESTS)) {
        readRequests();
      } else if (part.equals(INTENTS)) {
        intentNames = reader.intentNames();
      } else {
        return readFlows(DeviceId.deviceId(part));
      }
      return true;
    } catch (RuntimeException e) {
      LOG.debug("The {} cannot be read just now: {}", part, Failures.describe(e));
      return false;
    }
  }

  private void readRequests() {
    requests = reader.requests();
    OtherApps asking = OtherApps.of(requests, true);
    traps = trapIds(asking.wanted());
    asksForNdp = asking.asksForNdp();
  }

  /** The ids of the flows by which each switch passes requested packets to the controller. */
  private LoadingCache<DeviceId, Set<Long>> trapIds(EdgePolicy policy) {
    Function<DeviceId, Set<Long>> ids =
        device ->
            Ids.dpid(device).stream()
                .flatMap(dpid -> PolicyFlows.traps(policy, dpid).stream())
                .map(trap -> ToOnos.flow(onos.app(), device, trap).id().value())
                .collect(Collectors.toSet());
    return CacheBuilder.newBuilder().build(CacheLoader.from(ids::apply));
  }

  /** A switch that is away keeps what was known of it, so the denials for its hosts stay. */
  private boolean readFlows(DeviceId device) {
    Optional<Dpid> dpid = Ids.dpid(device);
    if (dpid.isEmpty()) {
      return true;
    } else if (onos.mastership().getMasterFor(device) == null) {
      if (onos.devices().getDevice(device) == null) {
        flows.remove(dpid.get());
      }
      return !onos.devices().isAvailable(device);
    }
    Optional<List<FlowEntry>> held = reader.flows(device);
    held.ifPresent(entries -> flows.put(dpid.get(), entries));
    return held.isPresent();
  }

  /** The leader, to the other nodes. */
  interface StaleListener {
    CompletableFuture<Void> stale(List<String> parts);
  }
}
