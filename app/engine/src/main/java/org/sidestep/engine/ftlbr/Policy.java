package org.sidestep.engine.ftlbr;

import java.util.Locale;
import org.sidestep.engine.model.Enums;

/** How to choose among the pairs of paths that have room. */
public enum Policy {
  /** The pair that adds least to the imbalance B(G). */
  FTLBR,
  /** The shortest primary, then the widest; then likewise for the backup. */
  FTWSP,
  /** The pair whose links lie in the fewest minimum cuts between ingress and egress switches. */
  FTMIRA;

  public static Policy parse(String text) {
    return Enums.parse(Policy.class, "admission policy", text);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
