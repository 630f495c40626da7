package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;

/** What identifies a flow in a switch. Adding a flow replaces the one with the same key. */
@AutoValue
public abstract class FlowKey {
  public abstract int table();

  public abstract int priority();

  public abstract Match match();

  public static FlowKey of(int table, int priority, Match match) {
    return new AutoValue_FlowKey(table, priority, match);
  }

  @Override
  public final String toString() {
    return "table=" + table() + " priority=" + priority() + " " + match();
  }
}
