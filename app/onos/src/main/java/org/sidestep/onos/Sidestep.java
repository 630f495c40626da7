package org.sidestep.onos;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.app.ApplicationListener;
import org.onosproject.app.ApplicationService;
import org.onosproject.app.ApplicationState;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.cfg.ConfigProperty;
import org.onosproject.cluster.ClusterMetadataService;
import org.onosproject.cluster.ClusterService;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.LinkKey;
import org.onosproject.net.config.ConfigFactory;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.host.HostService;
import org.onosproject.net.link.LinkService;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.StorageService;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.operator.Api;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.onos.config.ConfiguredInventory;
import org.sidestep.onos.config.DemandsConfig;
import org.sidestep.onos.config.LinkConfig;
import org.sidestep.onos.config.Tuning;
import org.sidestep.onos.dataplane.OnosOpenFlow;
import org.sidestep.onos.dataplane.OpenFlow;
import org.sidestep.onos.dataplane.Services;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The app's component. It runs the engine on the one node that wins the election, and hands it the
 * operator's configuration. One thread of its own does all of that.
 */
@Component(immediate = true, service = SidestepService.class)
@SuppressWarnings("NullAway.Init") // The component runtime sets the references, and then activates.
public final class Sidestep implements SidestepService {
  private static final Logger LOG = LoggerFactory.getLogger(Sidestep.class);
  private static final String APP = "org.sidestep";
  private static final Duration TICK = Duration.ofMillis(250);
  private static final int UNAVAILABLE = 503;

  @Reference CoreService core;
  @Reference ApplicationService applications;
  @Reference ClusterService cluster;
  @Reference ClusterMetadataService metadata;
  @Reference LeadershipService leadership;
  @Reference ComponentConfigService properties;
  @Reference NetworkConfigRegistry netcfg;
  @Reference DeviceService devices;
  @Reference MastershipService mastership;
  @Reference LinkService links;
  @Reference HostService hosts;
  @Reference FlowRuleService flows;
  @Reference GroupService groups;
  @Reference MeterStore meters;
  @Reference StorageService storage;

  private final ScheduledExecutorService thread =
      new ScheduledThreadPoolExecutor(
          1,
          new ThreadFactoryBuilder().setNameFormat("sidestep-app").setDaemon(true).build(),
          new ThreadPoolExecutor.DiscardPolicy());
  private final Tuning tuning = new Tuning();
  private final ConfigFactory<LinkKey, LinkConfig> linkConfig = LinkConfig.factory();
  private final ConfigFactory<ApplicationId, DemandsConfig> demandsConfig = DemandsConfig.factory();
  private final AtomicBoolean netcfgChanged = new AtomicBoolean(true);
  private final AtomicBoolean appsChanged = new AtomicBoolean(true);
  private final ApplicationListener appListener = event -> appsChanged.set(true);
  private final NetworkConfigListener netcfgListener =
      event ->
          netcfgChanged.compareAndSet(
              false,
              ConfiguredInventory.dependsOn(event)
                  || event.configClass().equals(DemandsConfig.class));

  private ApplicationId app;
  private Services services;
  private OpenFlow openFlow;
  private Supplier<ConsistentMap<String, String>> state;
  private Runnable releaseOpenFlow = () -> {};
  private Inventory inventory = Inventory.empty();
  private Demands demands = Demands.none();
  private boolean retired;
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
    openFlow = channels;
    state = ReplicatedStore.mapIn(storage);
    // ONOS runs this hook when the app is deactivated or uninstalled, but not when it shuts down.
    app = core.registerApplication(APP, () -> await(this::withdraw));
    services =
        Services.of(
            app,
            core.registerApplication(CoreService.CORE_APP_NAME),
            devices,
            mastership,
            links,
            hosts,
            flows,
            groups,
            meters);
    properties.registerProperties(getClass());
    netcfg.addListener(netcfgListener);
    netcfg.registerConfigFactory(linkConfig);
    netcfg.registerConfigFactory(demandsConfig);
    applications.addListener(appListener);
    modified(values);
    leadership.runForLeadership(APP);
    thread.scheduleWithFixedDelay(logged(this::tick), 0, TICK.toMillis(), TimeUnit.MILLISECONDS);
    LOG.info("Started");
  }

  @Modified
  void modified(Map<String, Object> values) {
    thread.execute(logged(() -> tune(values)));
  }

  /** Leaves the rules, so that the switches go on forwarding and failing over without ONOS. */
  @Deactivate
  void deactivate() {
    await(this::retire);
    thread.shutdownNow();
    releaseOpenFlow.run();
    applications.removeListener(appListener);
    netcfg.removeListener(netcfgListener);
    properties.unregisterProperties(getClass(), false);
    netcfg.unregisterConfigFactory(linkConfig);
    netcfg.unregisterConfigFactory(demandsConfig);
    leadership.withdraw(APP);
    LOG.info("Stopped");
  }

  @Override
  public Api.Reply handle(
      String method, String route, Map<String, List<String>> parameters, String body) {
    Term current = term;
    if (current == null) {
      return Api.Reply.error(UNAVAILABLE, whyIdle());
    }
    Api.Reply reply = current.api().handle(method, route, parameters, body);
    if (reply.isOk() && route.equals("status")) {
      ArrayNode problems = ((ObjectNode) reply.body()).withArray("problems");
      Iterables.concat(hazards, configProblems, current.problems()).forEach(problems::add);
    }
    return reply;
  }

  @Override
  public Controller controller() {
    return Optional.ofNullable(term)
        .orElseThrow(() -> new UnavailableException(whyIdle()))
        .controller();
  }

  private String whyIdle() {
    NodeId leader = leadership.getLeader(APP);
    return leader == null || isLocal(leader)
        ? "Sidestep is starting or stopping"
        : "Sidestep runs on the ONOS node " + leader + "; ask there";
  }

  private void tick() {
    if (retired) {
      return;
    }
    ifChanged(appsChanged, this::findHazards);
    ifChanged(netcfgChanged, this::readNetcfg);
    boolean leads = isLocal(leadership.getLeader(APP));
    Term current = term;
    if (current == null && leads) {
      LOG.info("This node is in charge of the switches");
      current =
          new Term(
              services,
              openFlow,
              task -> thread.execute(logged(task)),
              settings(),
              new ReplicatedStore(state));
      term = current;
      current.start();
    } else if (current != null && !leads) {
      LOG.info("This node is no longer in charge of the switches");
      endTerm();
    } else if (current != null) {
      current.tick(TICK, tuning.settings());
    }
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
    ConfiguredInventory read = new ConfiguredInventory(netcfg);
    inventory = read;
    demands =
        Optional.ofNullable(netcfg.getConfig(app, DemandsConfig.class))
            .map(DemandsConfig::demands)
            .orElse(Demands.none());
    configProblems = warnOfNew(configProblems, read.problems());
    configure();
  }

  private void findHazards() {
    Predicate<String> isActive =
        name -> {
          ApplicationId id = applications.getId(name);
          return id != null && applications.getState(id) == ApplicationState.ACTIVE;
        };
    hazards =
        warnOfNew(hazards, Hazards.of(isActive, metadata.getClusterMetadata().getClusterSecret()));
  }

  private void configure() {
    Optional.ofNullable(term).ifPresent(current -> current.configure(settings()));
  }

  private Settings settings() {
    return tuning.settings().toBuilder().inventory(inventory).demands(demands).build();
  }

  private void withdraw() {
    Term current = term;
    try {
      // Asked of ONOS, which takes a moment to pass on a value that was set just before.
      ConfigProperty keep = properties.getProperty(getClass().getName(), "keepRules");
      if (current != null && !(keep == null ? tuning.keepRules() : keep.asBoolean())) {
        current.removeRules();
        LOG.info("Removed Sidestep's rules");
      }
    } finally {
      retire();
    }
  }

  private void retire() {
    retired = true;
    endTerm();
  }

  private void endTerm() {
    Term ended = term;
    term = null;
    if (ended != null) {
      ended.close();
    }
  }

  private boolean isLocal(@Nullable NodeId node) {
    return cluster.getLocalNode().id().equals(node);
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
