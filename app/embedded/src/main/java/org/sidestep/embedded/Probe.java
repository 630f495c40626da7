package org.sidestep.embedded;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.model.SwitchPort;

/** What a discovery probe says: the port that it left by, and in which tick. */
@AutoValue
abstract class Probe {
  abstract SwitchPort from();

  abstract long round();

  static Probe of(SwitchPort from, long round) {
    return new AutoValue_Probe(from, round);
  }
}
