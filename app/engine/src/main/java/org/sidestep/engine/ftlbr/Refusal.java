package org.sidestep.engine.ftlbr;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import java.util.Optional;

/** Why a request is not admitted, and what would be. */
@AutoValue
public abstract class Refusal {
  /** What prevents admission. */
  public enum Obstacle {
    NO_PATH,
    NO_DISJOINT_PATHS,
    BANDWIDTH,
    DELAY,
    /** The threshold α. */
    BALANCE
  }

  public abstract Obstacle obstacle();

  /** One line with the cause and the remedy. */
  public abstract String reason();

  /** The id of the link that is the obstacle, if one is. */
  public abstract Optional<String> link();

  /** The highest rate in bit/s that would be admitted, all else being as asked. It may be zero. */
  public abstract long rateThatFits();

  /** The least delay bound that would be met, if the bound is the obstacle and any would. */
  public abstract Optional<Duration> delayThatFits();

  static Refusal of(
      Obstacle obstacle,
      String reason,
      Optional<String> link,
      long rateThatFits,
      Optional<Duration> delayThatFits) {
    return new AutoValue_Refusal(obstacle, reason, link, rateThatFits, delayThatFits);
  }
}
