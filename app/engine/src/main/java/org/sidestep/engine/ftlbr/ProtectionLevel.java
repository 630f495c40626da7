package org.sidestep.engine.ftlbr;

import java.util.Locale;
import org.sidestep.engine.model.Enums;

/** Which failures of a primary path its backup survives, from the least to the most. */
public enum ProtectionLevel {
  /** Not every link's. */
  NONE,
  /** That of any one link. */
  LINK,
  /** That of any one link, transit switch or shared-risk group. */
  NODE;

  /** Reads {@code node}, {@code link} or {@code none}. */
  public static ProtectionLevel parse(String text) {
    return Enums.parse(ProtectionLevel.class, "protection", text);
  }

  public boolean isAtLeast(ProtectionLevel other) {
    return compareTo(other) >= 0;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
