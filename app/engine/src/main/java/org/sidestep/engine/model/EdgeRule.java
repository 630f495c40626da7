package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.rules.Match;

/** One entry of an {@link EdgePolicy}. Of those that match a packet, the highest decides. */
@AutoValue
public abstract class EdgeRule {
  /** What becomes of a packet that enters by an edge port. */
  public enum Verdict {
    FORWARD,
    /** It is forwarded, and the controller gets a copy. */
    COPY,
    /** It goes to the controller alone. */
    TRAP,
    DENY;

    public boolean forwards() {
      return this == FORWARD || this == COPY;
    }
  }

  /** Above zero. Overlapping rules of one priority have the same verdict. */
  public abstract int priority();

  public abstract Match match();

  public abstract Verdict verdict();

  public static EdgeRule of(int priority, Match match, Verdict verdict) {
    return new AutoValue_EdgeRule(priority, match, verdict);
  }
}
