package org.sidestep.onos.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.ConfigFactory;
import org.onosproject.net.config.basics.SubjectFactories;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;

/**
 * The {@code demands} key of the app's network configuration: the traffic that admission expects.
 */
public final class DemandsConfig extends Config<ApplicationId> {
  private static final Set<String> MEMBERS = Set.of("source", "target", "rate");

  /** What tells ONOS of this key. */
  public static ConfigFactory<ApplicationId, DemandsConfig> factory() {
    return new ConfigFactory<>(
        SubjectFactories.APP_SUBJECT_FACTORY, DemandsConfig.class, "demands", true) {
      @Override
      public DemandsConfig createConfig() {
        return new DemandsConfig();
      }
    };
  }

  /** Throws rather than return false, because ONOS then shows the cause to the operator. */
  @Override
  public boolean isValid() {
    demands();
    return true;
  }

  public Demands demands() {
    if (!node.isArray()) {
      throw new InvalidInputException("give a list of demands");
    }
    List<Demand> demands = new ArrayList<>();
    for (JsonNode entry : node) {
      try {
        demands.add(demand(entry));
      } catch (InvalidInputException e) {
        throw new InvalidInputException(
            "demand " + (demands.size() + 1) + ": " + e.getMessage(), e);
      }
    }
    return Demands.of(demands);
  }

  private static Demand demand(JsonNode entry) {
    if (!ImmutableSet.copyOf(entry.fieldNames()).equals(MEMBERS)) {
      throw new InvalidInputException("give an object with source, target and rate");
    }
    JsonNode rate = entry.path("rate");
    return Demand.of(
        LinkConfig.name(entry.path("source")),
        LinkConfig.name(entry.path("target")),
        rate.isNumber() ? rate.doubleValue() : Bandwidth.parse(rate.asText()).bitsPerSecond());
  }
}
