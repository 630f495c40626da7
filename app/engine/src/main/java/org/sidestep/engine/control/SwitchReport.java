package org.sidestep.engine.control;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import org.sidestep.engine.rules.SwitchRules;

/** What a switch says it holds. */
@AutoValue
public abstract class SwitchReport {
  public abstract SwitchRules rules();

  /**
   * One line for each flow or group that {@link SwitchRules} cannot express and that could affect
   * Sidestep's traffic. While there is one, a live verification cannot pass.
   */
  public abstract ImmutableList<String> unreadable();

  public static SwitchReport of(SwitchRules rules, List<String> unreadable) {
    return new AutoValue_SwitchReport(rules, ImmutableList.copyOf(unreadable));
  }
}
