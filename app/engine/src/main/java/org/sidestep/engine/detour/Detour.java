package org.sidestep.engine.detour;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedSet;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.SwitchPort;

/** One direction of a link whose traffic is sliced, as the operator sees it. */
@AutoValue
public abstract class Detour {
  /** The port by which the link's traffic leaves. */
  public abstract SwitchPort port();

  public abstract int slices();

  public abstract int detouredSlices();

  /** The detoured traffic in bit/s; unknown until the slices have been counted. */
  public abstract Optional<Double> rate();

  /** The part of the link's traffic that is detoured; unknown likewise. */
  public abstract Optional<Double> share();

  /** The ids of the links that the detoured traffic may load. */
  public abstract ImmutableSortedSet<String> via();

  /** Why the last decision was made. */
  public abstract String reason();

  static Detour of(
      SwitchPort port,
      int slices,
      int detouredSlices,
      Optional<Double> rate,
      Optional<Double> share,
      Set<String> via,
      String reason) {
    return new AutoValue_Detour(
        port, slices, detouredSlices, rate, share, ImmutableSortedSet.copyOf(via), reason);
  }
}
