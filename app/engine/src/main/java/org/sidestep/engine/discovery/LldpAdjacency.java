package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.model.SwitchPort;

/** An authentic discovery probe left by one port and arrived at another. A link needs two. */
@AutoValue
public abstract class LldpAdjacency {
  public abstract SwitchPort from();

  public abstract SwitchPort to();

  public static LldpAdjacency of(SwitchPort from, SwitchPort to) {
    return new AutoValue_LldpAdjacency(from, to);
  }

  public final LldpAdjacency reversed() {
    return of(to(), from());
  }
}
