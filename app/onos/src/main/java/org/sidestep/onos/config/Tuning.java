package org.sidestep.onos.config;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.sidestep.api.Tunable;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;

/** The component properties in force. A value that is refused leaves the last good one in place. */
public final class Tuning {
  private static final ImmutableMap<String, Tunable> TUNABLES =
      Maps.uniqueIndex(Tunable.ALL, Tunable::property);
  private static final ImmutableMap<String, String> DEFAULTS =
      ImmutableMap.<String, String>builder()
          // ONOS probes every port every 3 s, and accepts a probe for 1 s.
          .put("portHold", "4s")
          .put("auditPeriod", Settings.builder().build().auditPeriod().toSeconds() + "s")
          .put("defaultCapacity", "")
          .put("keepRules", "false")
          .putAll(Maps.transformValues(TUNABLES, Tunable::defaultValue))
          .build();

  private final Map<String, String> values = new HashMap<>(DEFAULTS);
  private Settings settings = Settings.builder().build();
  private boolean keepRules;

  public Tuning() {
    DEFAULTS.forEach(this::set);
  }

  /**
   * Takes the properties as ONOS hands them over; one that is absent has its default.
   *
   * @return the cause for each property that is refused
   */
  public Map<String, String> update(Map<String, ?> properties) {
    Map<String, String> refused = new TreeMap<>();
    // Twice, because a value may make sense only once another has changed too.
    for (int pass = 0; pass < 2; pass++) {
      refused.clear();
      DEFAULTS.forEach(
          (name, fallback) -> {
            try {
              set(name, Objects.toString(properties.get(name), fallback).strip());
            } catch (InvalidInputException e) {
              refused.put(name, Failures.describe(e));
            }
          });
    }
    return refused;
  }

  /** The text of the value in force. */
  public String value(String name) {
    return requireNonNull(values.get(name));
  }

  /** Settings with an empty inventory. */
  public Settings settings() {
    return settings;
  }

  public boolean keepRules() {
    return keepRules;
  }

  private void set(String name, String value) {
    if (name.equals("keepRules")) {
      keepRules = truth(value);
    } else {
      settings = with(settings.toBuilder(), name, value).build();
    }
    values.put(name, value);
  }

  private Settings.Builder with(Settings.Builder next, String name, String value) {
    switch (name) {
      case "portHold":
        return next.portHold(Durations.parse(value));
      case "auditPeriod":
        return next.auditPeriod(Durations.parse(value));
      case "defaultCapacity":
        return next.defaultCapacity(
            value.isEmpty() ? Optional.empty() : Optional.of(Bandwidth.parse(value)));
      default:
        return new Tunable.Draft(settings)
            .set(requireNonNull(TUNABLES.get(name)), value).build().toBuilder();
    }
  }

  private static boolean truth(String value) {
    if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
      throw new InvalidInputException("'" + value + "' is neither true nor false");
    }
    return Boolean.parseBoolean(value);
  }
}
