package org.sidestep.engine.probe;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import org.sidestep.engine.model.SwitchPort;

/** What a loop probe says: the port that it left by, and when on the controller's clock. */
@AutoValue
public abstract class LoopProbe {
  public abstract SwitchPort from();

  public abstract Duration sent();

  public static LoopProbe of(SwitchPort from, Duration sent) {
    return new AutoValue_LoopProbe(from, sent);
  }
}
