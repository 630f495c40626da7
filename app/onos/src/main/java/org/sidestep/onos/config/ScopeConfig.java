package org.sidestep.onos.config;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.Map;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.ConfigFactory;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.net.config.basics.SubjectFactories;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.InvalidInputException;

/**
 * The {@code scope} key of the app's network configuration. ONOS stores what is posted before
 * activation unchecked, and then drops it if it is invalid. As no scope means everything, such a
 * key is kept instead, and read as an invalid scope.
 */
public final class ScopeConfig extends Config<ApplicationId> {
  /** Stands in for a key that ONOS drops without asking, because it is no JSON object. */
  private static final String NO_OBJECT = "notAnObject";

  private final boolean checked;

  private ScopeConfig(boolean checked) {
    this.checked = checked;
  }

  /** The scope that is configured, which may be {@link Scope#invalid}. */
  public static Scope read(NetworkConfigService netcfg, ApplicationId app) {
    ScopeConfig config = netcfg.getConfig(app, ScopeConfig.class);
    try {
      return config == null ? Scope.everything() : config.scope();
    } catch (InvalidInputException e) {
      return Scope.invalid(Failures.describe(e));
    }
  }

  /** Throws rather than return false, because ONOS then shows the cause to the operator. */
  @Override
  public boolean isValid() {
    if (checked) {
      scope();
    }
    return true;
  }

  private Scope scope() {
    return Scope.parse(node.has(NO_OBJECT) ? node.path(NO_OBJECT) : node, Map.of());
  }

  /** What tells ONOS of this key. */
  public static final class Factory extends ConfigFactory<ApplicationId, ScopeConfig> {
    private volatile boolean registered;

    public Factory() {
      super(SubjectFactories.APP_SUBJECT_FACTORY, ScopeConfig.class, "scope");
    }

    /** Takes in what was posted before, as it is. What is posted from then on is checked. */
    public void register(NetworkConfigRegistry netcfg, ApplicationId app) {
      try {
        netcfg.registerConfigFactory(this);
      } catch (IllegalArgumentException e) {
        netcfg.applyConfig(
            app, ScopeConfig.class, JsonNodeFactory.instance.objectNode().put(NO_OBJECT, true));
      }
      registered = true;
    }

    @Override
    public ScopeConfig createConfig() {
      return new ScopeConfig(registered);
    }
  }
}
