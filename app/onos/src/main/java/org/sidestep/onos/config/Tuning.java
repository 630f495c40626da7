package org.sidestep.onos.config;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.sidestep.api.Tunable;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.InvalidInputException;

/** The component properties in force. A value that is refused leaves the last good one in place. */
public final class Tuning {
  private Map<String, String> values = Map.of();
  private Settings settings = read(values);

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
      for (Tunable setting : Tunable.ALL) {
        String name = setting.property();
        Map<String, String> next = new HashMap<>(values);
        next.put(name, Objects.toString(properties.get(name), setting.defaultValue()).strip());
        try {
          settings = read(next);
          values = next;
        } catch (InvalidInputException e) {
          refused.put(name, Failures.describe(e));
        }
      }
    }
    return refused;
  }

  /** The text of the value in force. */
  public String value(String name) {
    return values.getOrDefault(name, Tunable.of(name).defaultValue());
  }

  /** Settings with an empty inventory. */
  public Settings settings() {
    return settings;
  }

  private static Settings read(Map<String, String> values) {
    Tunable.Draft draft = new Tunable.Draft(Tunable.DEFAULT);
    for (Tunable setting : Tunable.ALL) {
      String value = values.getOrDefault(setting.property(), setting.defaultValue());
      boolean unset = value.isEmpty() && setting.defaultValue().isEmpty();
      if (!unset) {
        draft.set(setting, value);
      }
    }
    return draft.build();
  }
}
