package org.sidestep.onos;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.app.ApplicationListener;
import org.onosproject.app.ApplicationService;
import org.onosproject.app.ApplicationState;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.cfg.ConfigProperty;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.cluster.ClusterMetadataService;
import org.onosproject.cluster.ClusterService;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.GroupStore;
import org.onosproject.net.host.HostService;
import org.onosproject.net.intent.IntentService;
import org.onosproject.net.link.LinkService;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.net.packet.PacketService;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.StorageService;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.sidestep.api.Api;
import org.sidestep.api.web.Document;
import org.sidestep.engine.control.Settings;
import org.sidestep.onos.cluster.Peers;
import org.sidestep.onos.config.NetworkConfiguration;
import org.sidestep.onos.config.Tuning;
import org.sidestep.onos.dataplane.AppWatcher;
import org.sidestep.onos.dataplane.CopyBlocker;
import org.sidestep.onos.dataplane.MasterProxy;
import org.sidestep.onos.dataplane.OnosOpenFlow;
import org.sidestep.onos.dataplane.OpenFlow;
import org.sidestep.onos.dataplane.ProbeShield;
import org.sidestep.onos.dataplane.Services;
import org.sidestep.onos.dataplane.Wire;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The app's component. It runs the engine on the one node that wins the election, and hands it the
 * operator's configuration; the other nodes serve that one. One thread of its own does all of that.
 */
@Component(immediate = true, service = SidestepService.class)
@SuppressWarnings("NullAway.Init") // The component runtime sets the references, and then activates.
public final class Sidestep implements SidestepService {
  private static final Logger LOG = LoggerFactory.getLogger(Sidestep.class);
  private static final String APP = "org.sidestep";
  private static final Duration TICK = Duration.ofMillis(250);
  private static final Duration LONGEST_REMOVAL = Duration.ofMinutes(1);

  @Reference CoreService core;
  @Reference ApplicationService applications;
  @Reference ClusterService cluster;
  @Reference ClusterMetadataService metadata;
  @Reference LeadershipService leadership;
  @Reference ClusterCommunicationService messages;
  @Reference ComponentConfigService properties;
  @Reference NetworkConfigRegistry netcfg;
  @Reference DeviceService devices;
  @Reference MastershipService mastership;
  @Reference LinkService links;
  @Reference HostService hosts;
  @Reference FlowRuleService flows;
  @Reference FlowRuleStore flowStore;
  @Reference GroupStore groups;
  @Reference MeterStore meters;
  @Reference PacketService packets;
  @Reference IntentService intents;
  @Reference StorageService storage;

  private final ScheduledExecutorService thread =
      new ScheduledThreadPoolExecutor(
          1,
          new ThreadFactoryBuilder().setNameFormat("sidestep-app").setDaemon(true).build(),
          new ThreadPoolExecutor.DiscardPolicy());
  private final Tuning tuning = new Tuning();
  private final ProbeShield shield = new ProbeShield();
  private final AtomicBoolean netcfgChanged = new AtomicBoolean(true);
  private final AtomicBoolean appsChanged = new AtomicBoolean(true);
  private final ApplicationListener appListener = event -> appsChanged.set(true);

  private ApplicationId app;
  private Peers peers;
  private Election election;
  private AllowExtraneousRules extraneousRules;
  private MasterProxy masterProxy;
  private AppWatcher otherApps;
  private RequestForwarder forwarder;
  private Supplier<ConsistentMap<String, String>> state;
  private Runnable releaseOpenFlow = () -> {};
  private NetworkConfiguration configuration;
  private CopyBlocker copies;
  private boolean leaving;
  private volatile boolean aclActive;
  private volatile List<String> hazards = List.of();
  private volatile List<String> configProblems = List.of();
  private volatile @Nullable Term term;

  @Activate
  void activate(BundleContext bundle, Map<String, Object> values) {
    OnosOpenFlow channels = new OnosOpenFlow(bundle);
    releaseOpenFlow = channels::close;
    start(channels, values);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failure.
  void start(OpenFlow channels, Map<String, Object> values) {
    NodeId local = cluster.getLocalNode().id();
    state = ReplicatedStore.mapIn(storage);
    peers = new Peers(messages, local, Wire.types());
    election = new Election(leadership, APP, local, state, System::nanoTime);
    ClusterMetadata members = metadata.getClusterMetadata();
    election.setAlone(
        members.getStorageNodes().isEmpty() && members.getControllerNodes().size() <= 1);
    extraneousRules = new AllowExtraneousRules(properties, state);
    // ONOS runs this hook when the app is deactivated or uninstalled, but not when it shuts down.
    app = core.registerApplication(APP, this::withdraw);
    configuration = new NetworkConfiguration(netcfg, app, () -> netcfgChanged.set(true));
    masterProxy = new MasterProxy(services(), channels, peers, election, this::execute);
    forwarder =
        new RequestForwarder(peers, election, () -> Optional.ofNullable(term), this::problems);
    otherApps = new AppWatcher(services(), core, packets, intents);
    otherApps.start(peers, election::otherLeader, () -> execute(this::configure));
    forwarder.open();
    execute(masterProxy::start);
    properties.registerProperties(getClass());
    configuration.open();
    copies = new CopyBlocker(app, otherApps::isTrapped);
    packets.addProcessor(copies, CopyBlocker.PRIORITY);
    packets.addProcessor(shield, ProbeShield.PRIORITY);
    applications.addListener(appListener);
    modified(values);
    thread.scheduleWithFixedDelay(logged(this::tick), 0, TICK.toMillis(), TimeUnit.MILLISECONDS);
    LOG.info("Started");
  }

  @Modified
  void modified(Map<String, Object> values) {
    execute(() -> tune(values));
  }

  /** Leaves the rules, so that the switches go on forwarding and failing over without ONOS. */
  @Deactivate
  void deactivate() {
    await(this::retire);
    await(masterProxy::close);
    thread.shutdownNow();
    otherApps.close();
    peers.close();
    forwarder.close();
    releaseOpenFlow.run();
    applications.removeListener(appListener);
    packets.removeProcessor(copies);
    packets.removeProcessor(shield);
    properties.unregisterProperties(getClass(), false);
    configuration.close();
    election.withdraw();
    LOG.info("Stopped");
  }

  @Override
  public Api.Reply handle(
      String method, String route, Map<String, List<String>> parameters, String body) {
    return forwarder.handle(method, route, parameters, body);
  }

  @Override
  public Document serve(
      String method, String route, Map<String, List<String>> parameters, byte[] body) {
    return forwarder.serve(method, route, parameters, body);
  }

  private Services services() {
    return Services.builder()
        .app(app)
        .core(core.registerApplication(CoreService.CORE_APP_NAME))
        .devices(devices)
        .mastership(mastership)
        .links(links)
        .hosts(hosts)
        .withholdsNdp(() -> aclActive && !otherApps.asksForNdp())
        .flows(flows)
        .flowStore(flowStore)
        .unknownFlows(extraneousRules::unknownFlows)
        .groups(groups)
        .meters(meters)
        .build();
  }

  private void tick() {
    masterProxy.tick(TICK, election.otherLeader());
    if (leaving) {
      return;
    }
    ifChanged(appsChanged, this::readApps);
    ifChanged(netcfgChanged, this::readNetcfg);
    extraneousRules.tick();
    // The leader leaves as soon as the app is deactivated, which may be before this node does.
    OptionalLong elected = election.review(() -> isActive(APP));
    Term current = term;
    if (current == null) {
      elected.ifPresent(this::beginTerm);
    } else if (elected.isEmpty()) {
      LOG.info("This node is no longer in charge of the switches");
      endTerm();
    } else {
      current.tick(TICK, tuning.settings());
    }
  }

  private void beginTerm(long number) {
    borrow();
    LOG.info("This node is in charge of the switches, in term {}", number);
    Term begun =
        new Term(
            number, masterProxy, this::execute, settings(), new ReplicatedStore(state, number));
    term = begun;
    begun.start();
  }

  /** While nothing is taken, ONOS is left as it is too. */
  private void borrow() {
    if (!configuration.scope().takesNothing()) {
      extraneousRules.borrow();
    }
  }

  private Iterable<String> problems() {
    List<String> risks =
        configuration.scope().takesNothing() ? List.of() : extraneousRules.problems();
    return Iterables.concat(hazards, risks, configProblems);
  }

  private void tune(Map<String, Object> values) {
    Map<String, String> refused = tuning.update(values);
    configure();
    refused.forEach(
        (name, cause) -> {
          LOG.warn("{} is refused and stays '{}': {}", name, tuning.value(name), cause);
          properties.setProperty(getClass().getName(), name, tuning.value(name));
        });
  }

  private void readNetcfg() {
    configProblems = warnOfNew(configProblems, configuration.read());
    if (term != null) {
      borrow();
    }
    configure();
  }

  private void readApps() {
    String secret = metadata.getClusterMetadata().getClusterSecret();
    hazards = warnOfNew(hazards, Hazards.of(this::isActive, secret));
    aclActive = isActive("org.onosproject.acl");
  }

  private boolean isActive(String name) {
    ApplicationId id = applications.getId(name);
    return id != null && applications.getState(id) == ApplicationState.ACTIVE;
  }

  private void configure() {
    Optional.ofNullable(term).ifPresent(current -> current.configure(settings()));
  }

  private Settings settings() {
    return configuration
        .applyTo(tuning.settings())
        .otherApps(otherApps.current())
        .sharedSwitches(true)
        .build();
  }

  /** Runs on every node. The leader removes the rules, and needs the others until it has. */
  private void withdraw() {
    await(this::leave);
    for (long left = LONGEST_REMOVAL.dividedBy(TICK);
        left > 0 && !thread.isShutdown() && election.otherLeader().isPresent();
        left--) {
      Uninterruptibles.sleepUninterruptibly(TICK.toMillis(), TimeUnit.MILLISECONDS);
    }
    await(extraneousRules::giveBack);
  }

  private void leave() {
    Term current = term;
    try {
      // Asked of ONOS, which takes a moment to pass on a value that was set just before.
      ConfigProperty keep = properties.getProperty(getClass().getName(), "keepRules");
      if (current != null && !(keep == null ? tuning.settings().keepRules() : keep.asBoolean())) {
        current.removeRules();
        LOG.info("Removed Sidestep's rules");
      }
    } finally {
      retire();
      election.withdraw();
    }
  }

  private void retire() {
    leaving = true;
    endTerm();
  }

  private void endTerm() {
    Term ended = term;
    term = null;
    if (ended != null) {
      ended.close();
    }
  }

  private void execute(Runnable task) {
    thread.execute(logged(task));
  }

  /** Does nothing once the component has stopped: ONOS keeps its hook even then. */
  private void await(Runnable task) {
    if (!thread.isShutdown()) {
      CompletableFuture.runAsync(logged(task), thread).join();
    }
  }

  private static void ifChanged(AtomicBoolean changed, Runnable read) {
    if (changed.getAndSet(false)) {
      try {
        read.run();
      } catch (RuntimeException e) {
        changed.set(true);
        throw e;
      }
    }
  }

  private static List<String> warnOfNew(List<String> before, List<String> now) {
    now.stream()
        .filter(problem -> !before.contains(problem))
        .forEach(problem -> LOG.warn("{}", problem));
    return now;
  }

  private static Runnable logged(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException e) {
        LOG.error("A task of the app failed", e);
      }
    };
  }
}
