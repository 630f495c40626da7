package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.IpAddress;
import org.onosproject.app.ApplicationListener;
import org.onosproject.app.ApplicationServiceAdapter;
import org.onosproject.app.ApplicationState;
import org.onosproject.cfg.ComponentConfigAdapter;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.cluster.ClusterMetadataServiceAdapter;
import org.onosproject.cluster.ClusterServiceAdapter;
import org.onosproject.cluster.ControllerNode;
import org.onosproject.cluster.DefaultControllerNode;
import org.onosproject.cluster.LeadershipServiceAdapter;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreServiceAdapter;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.config.NetworkConfigRegistryAdapter;
import org.onosproject.store.service.TestStorageService;
import org.sidestep.engine.operator.Api;
import org.sidestep.onos.dataplane.FakeOnos;

/** The component over a fake ONOS, with the real engine and its threads. */
class SidestepTest {
  private static final Map<String, Object> QUICK = Map.of("portHold", "100ms");

  private final FakeOnos onos = new FakeOnos();
  private final Map<String, String> written = new ConcurrentHashMap<>();
  private final Set<String> activeApps = ConcurrentHashMap.newKeySet();
  private volatile NodeId leader = FakeOnos.LOCAL;
  private volatile ApplicationListener appListener;
  private Runnable deactivationHook;
  private Sidestep app;

  @AfterEach
  void leavesNoListenerOrThread() {
    app.deactivate();

    assertThat(onos.listeners).isEmpty();
    assertThat(appListener).isNull();
    await(
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("sidestep")));
  }

  @Test
  void deactivationRemovesTheRules() {
    startAndConverge(QUICK);
    assertThat(onos.onosSwitch.size()).isPositive();

    deactivationHook.run();

    assertThat(onos.onosSwitch.size()).isZero();
    assertThat(get("status").status()).isEqualTo(503);
  }

  @Test
  void keptRulesAreAdoptedUnchanged() {
    startAndConverge(Map.of("portHold", "100ms", "keepRules", "true"));
    int rules = onos.onosSwitch.size();
    deactivationHook.run();
    app.deactivate();
    assertThat(onos.onosSwitch.size()).isEqualTo(rules);

    startAndConverge(QUICK);

    assertThat(get("status").body().at("/updates/rulesChanged").asInt()).isZero();
  }

  @Test
  void theRulesStayWhenOnosShutsDown() {
    startAndConverge(QUICK);
    int rules = onos.onosSwitch.size();
    Runnable staleHook = deactivationHook;

    app.deactivate();
    staleHook.run();

    assertThat(onos.onosSwitch.size()).isEqualTo(rules);
  }

  @Test
  void onlyTheLeaderRunsTheEngine() {
    startAndConverge(QUICK);
    int rules = onos.onosSwitch.size();

    leader = new NodeId("other");
    await(() -> !get("status").isOk());
    deactivationHook.run();

    assertThat(get("status").body().path("error").asText()).contains("node other");
    assertThat(onos.onosSwitch.size()).isEqualTo(rules);
  }

  @Test
  void aConflictingAppIsNamedWhileItIsActive() {
    startAndConverge(QUICK);
    assertThat(get("status").body().path("problems")).isEmpty();

    activeApps.add("org.onosproject.fwd");
    appListener.event(null);
    await(
        () ->
            get("status")
                .body()
                .at("/problems/0")
                .asText()
                .startsWith("org.onosproject.fwd conflicts"));

    activeApps.clear();
    appListener.event(null);
    await(() -> get("status").body().path("problems").isEmpty());
  }

  @Test
  void aRefusedPropertyIsSetBack() {
    startAndConverge(QUICK);

    app.modified(Map.of("portHold", "never"));

    await(() -> written.equals(Map.of("portHold", "100ms")));
  }

  private Api.Reply get(String route) {
    return app.get(route, Map.of());
  }

  private void startAndConverge(Map<String, Object> properties) {
    app = new Sidestep();
    provideNetworkServices();
    provideClusterServices();
    provideAppServices();
    app.start(onos, properties);
    await(() -> get("status").body().path("state").asText().equals("converged"));
  }

  private void provideNetworkServices() {
    app.devices = onos.devices;
    app.mastership = onos.mastership;
    app.links = onos.links;
    app.hosts = onos.hosts;
    app.flows = onos.flows();
    app.groups = onos.groups();
    app.meters = onos.meters.store;
    app.storage = new TestStorageService();
    app.netcfg = new NetworkConfigRegistryAdapter();
  }

  private void provideClusterServices() {
    app.cluster =
        new ClusterServiceAdapter() {
          @Override
          public ControllerNode getLocalNode() {
            return new DefaultControllerNode(FakeOnos.LOCAL, IpAddress.valueOf("127.0.0.1"));
          }
        };
    app.metadata =
        new ClusterMetadataServiceAdapter() {
          @Override
          public ClusterMetadata getClusterMetadata() {
            return new ClusterMetadata(
                "test", app.cluster.getLocalNode(), Set.of(), Set.of(), "a secret");
          }
        };
    app.leadership =
        new LeadershipServiceAdapter() {
          @Override
          public NodeId getLeader(String topic) {
            return leader;
          }
        };
  }

  private void provideAppServices() {
    app.core =
        new CoreServiceAdapter() {
          @Override
          public ApplicationId registerApplication(String name) {
            return FakeOnos.CORE;
          }

          @Override
          public ApplicationId registerApplication(String name, Runnable hook) {
            deactivationHook = hook;
            return FakeOnos.APP;
          }
        };
    app.properties =
        new ComponentConfigAdapter() {
          @Override
          public void setProperty(String component, String name, String value) {
            written.put(name, value);
          }
        };
    app.applications =
        new ApplicationServiceAdapter() {
          @Override
          public ApplicationId getId(String name) {
            return new DefaultApplicationId(1, name);
          }

          @Override
          public ApplicationState getState(ApplicationId id) {
            return activeApps.contains(id.name())
                ? ApplicationState.ACTIVE
                : ApplicationState.INSTALLED;
          }

          @Override
          public void addListener(ApplicationListener listener) {
            appListener = listener;
          }

          @Override
          public void removeListener(ApplicationListener listener) {
            appListener = listener.equals(appListener) ? null : appListener;
          }
        };
  }

  private static void await(BooleanSupplier state) {
    for (int polls = 0; !state.getAsBoolean(); polls++) {
      assertThat(polls).as("polls for a state").isLessThan(3000);
      LockSupport.parkNanos(10_000_000);
    }
  }
}
