package org.sidestep.onos.config;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.config.ConfigFactory;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.Demands;

/** All that the app takes from ONOS's network configuration. */
public final class NetworkConfiguration implements AutoCloseable {
  private static final Set<Class<?>> OWN_KEYS = Set.of(DemandsConfig.class, ScopeConfig.class);

  private final NetworkConfigRegistry netcfg;
  private final ApplicationId app;
  private final NetworkConfigListener listener;
  private final List<ConfigFactory<?, ?>> factories =
      List.of(LinkConfig.factory(), DemandsConfig.factory());
  private final ScopeConfig.Factory scopeFactory = new ScopeConfig.Factory();
  private Inventory inventory = Inventory.empty();
  private Demands demands = Demands.none();
  private volatile Scope scope = Scope.invalid("it has not been read yet");

  /** {@code changed} runs, on any thread, when {@link #read} may find something new. */
  public NetworkConfiguration(NetworkConfigRegistry netcfg, ApplicationId app, Runnable changed) {
    this.netcfg = netcfg;
    this.app = app;
    listener =
        event -> {
          if (ConfiguredInventory.dependsOn(event) || OWN_KEYS.contains(event.configClass())) {
            changed.run();
          }
        };
  }

  /** Tells ONOS of the app's keys. */
  public void open() {
    netcfg.addListener(listener);
    factories.forEach(netcfg::registerConfigFactory);
    scopeFactory.register(netcfg, app);
  }

  /** Reads it afresh, and returns its problems. This and {@link #applyTo} belong to one thread. */
  public List<String> read() {
    ConfiguredInventory found = new ConfiguredInventory(netcfg);
    inventory = found;
    demands =
        Optional.ofNullable(netcfg.getConfig(app, DemandsConfig.class))
            .map(DemandsConfig::demands)
            .orElse(Demands.none());
    scope = ScopeConfig.read(netcfg, app);
    return found.problems();
  }

  public Scope scope() {
    return scope;
  }

  public Settings.Builder applyTo(Settings settings) {
    return settings.toBuilder().inventory(inventory).demands(demands).scope(scope);
  }

  @Override
  public void close() {
    netcfg.removeListener(listener);
    factories.forEach(netcfg::unregisterConfigFactory);
    netcfg.unregisterConfigFactory(scopeFactory);
  }
}
