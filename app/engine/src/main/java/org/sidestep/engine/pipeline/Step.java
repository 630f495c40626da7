package org.sidestep.engine.pipeline;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.Changes;

/** Changes that switches may apply in any order. All must be confirmed before the next step. */
@AutoValue
public abstract class Step {
  public abstract ImmutableSortedMap<Dpid, Changes> changes();

  /** Whether packets that earlier steps left on the old paths need a moment to arrive first. */
  public abstract boolean afterDrain();

  static Step of(Map<Dpid, Changes> changes, boolean afterDrain) {
    return new AutoValue_Step(ImmutableSortedMap.copyOf(changes), afterDrain);
  }

  public final int size() {
    return changes().values().stream().mapToInt(Changes::size).sum();
  }
}
