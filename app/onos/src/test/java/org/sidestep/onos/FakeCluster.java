package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.onlab.packet.IpAddress;
import org.onosproject.app.ApplicationListener;
import org.onosproject.app.ApplicationService;
import org.onosproject.app.ApplicationServiceAdapter;
import org.onosproject.app.ApplicationState;
import org.onosproject.cfg.ComponentConfigAdapter;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.cfg.ConfigProperty;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.cluster.ClusterMetadataServiceAdapter;
import org.onosproject.cluster.ClusterServiceAdapter;
import org.onosproject.cluster.ControllerNode;
import org.onosproject.cluster.DefaultControllerNode;
import org.onosproject.cluster.Leadership;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.cluster.LeadershipServiceAdapter;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreServiceAdapter;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.config.NetworkConfigRegistryAdapter;
import org.onosproject.net.intent.IntentServiceAdapter;
import org.onosproject.net.packet.PacketServiceAdapter;
import org.onosproject.store.service.AsyncConsistentMap;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.ConsistentMapBuilder;
import org.onosproject.store.service.StorageServiceAdapter;
import org.onosproject.store.service.TestStorageService;
import org.sidestep.onos.dataplane.FakeOnos;

/** What the nodes of a {@link FakeOnos} share beside the switch, and the app on each of them. */
final class FakeCluster {
  final FakeOnos onos = new FakeOnos();
  final ConsistentMap<String, String> map = ReplicatedStore.mapIn(new TestStorageService()).get();

  /** The properties that have been set, of any component. */
  final Map<String, String> written = new ConcurrentHashMap<>();

  final Set<String> activeApps = ConcurrentHashMap.newKeySet();
  final List<ApplicationListener> appListeners = new CopyOnWriteArrayList<>();
  final Map<NodeId, Runnable> deactivationHooks = new ConcurrentHashMap<>();

  /** The first one leads. */
  final CopyOnWriteArrayList<NodeId> candidates = new CopyOnWriteArrayList<>();

  /** Nodes whose cache says that they lead, whatever has happened. */
  final Set<NodeId> deluded = ConcurrentHashMap.newKeySet();

  final ComponentConfigService properties =
      new ComponentConfigAdapter() {
        @Override
        public void setProperty(String component, String name, String value) {
          written.put(name, value);
        }

        @Override
        public void unsetProperty(String component, String name) {
          written.remove(name);
        }

        @Override
        public Set<ConfigProperty> getProperties(String component) {
          return Set.of(flag("allowExtraneousRules"), flag("purgeOnDisconnection"));
        }
      };

  private final ApplicationService applications =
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
          appListeners.add(listener);
        }

        @Override
        public void removeListener(ApplicationListener listener) {
          appListeners.remove(listener);
        }
      };

  static void await(BooleanSupplier state) {
    for (int polls = 0; !state.getAsBoolean(); polls++) {
      assertThat(polls).as("polls for a state").isLessThan(3000);
      LockSupport.parkNanos(10_000_000);
    }
  }

  Sidestep start(NodeId node, Map<String, Object> values) {
    activeApps.add(FakeOnos.APP.name());
    Sidestep app = new Sidestep();
    app.devices = onos.devices;
    app.mastership = onos.mastership(node);
    app.links = onos.links;
    app.hosts = onos.hosts;
    app.flows = onos.flows();
    app.flowStore = onos.onosSwitch.flowStore;
    app.groups = onos.groups();
    app.meters = onos.meters.store;
    app.netcfg = new NetworkConfigRegistryAdapter();
    app.packets = new PacketServiceAdapter();
    app.intents = new IntentServiceAdapter();
    app.messages = onos.messages.of(node);
    app.leadership = leadership(node);
    app.properties = properties;
    app.applications = applications;
    provideStorage(app);
    provideIdentity(app, node);
    app.start(onos.openFlow(node), values);
    return app;
  }

  LeadershipService leadership(NodeId node) {
    return new LeadershipServiceAdapter() {
      @Override
      public NodeId getLeader(String topic) {
        return deluded.contains(node) ? node : candidates.stream().findFirst().orElse(null);
      }

      @Override
      public List<NodeId> getCandidates(String topic) {
        return candidates;
      }

      @Override
      public Set<String> ownedTopics(NodeId owner) {
        return candidates.indexOf(owner) == 0 ? Set.of(FakeOnos.APP.name()) : Set.of();
      }

      @Override
      public Leadership runForLeadership(String topic) {
        candidates.addIfAbsent(node);
        return null;
      }

      @Override
      public void withdraw(String topic) {
        candidates.remove(node);
      }
    };
  }

  private ConfigProperty flag(String name) {
    return ConfigProperty.defineProperty(
        name, ConfigProperty.Type.BOOLEAN, written.getOrDefault(name, "false"), "");
  }

  private void provideStorage(Sidestep app) {
    app.storage =
        new StorageServiceAdapter() {
          @Override
          public <K, V> ConsistentMapBuilder<K, V> consistentMapBuilder() {
            return new ConsistentMapBuilder<>() {
              @Override
              @SuppressWarnings("unchecked")
              public ConsistentMap<K, V> build() {
                return (ConsistentMap<K, V>) map;
              }

              @Override
              public AsyncConsistentMap<K, V> buildAsyncMap() {
                throw new UnsupportedOperationException();
              }
            };
          }
        };
  }

  private void provideIdentity(Sidestep app, NodeId node) {
    ControllerNode local = new DefaultControllerNode(node, IpAddress.valueOf("127.0.0.1"));
    app.cluster =
        new ClusterServiceAdapter() {
          @Override
          public ControllerNode getLocalNode() {
            return local;
          }
        };
    app.metadata =
        new ClusterMetadataServiceAdapter() {
          @Override
          public ClusterMetadata getClusterMetadata() {
            return new ClusterMetadata("test", local, Set.of(), Set.of(local), "a secret");
          }
        };
    app.core =
        new CoreServiceAdapter() {
          @Override
          public ApplicationId registerApplication(String name) {
            return FakeOnos.CORE;
          }

          @Override
          public ApplicationId registerApplication(String name, Runnable hook) {
            deactivationHooks.put(node, hook);
            return FakeOnos.APP;
          }
        };
  }
}
