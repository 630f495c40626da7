package org.sidestep.engine.balance;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import java.util.Optional;
import org.sidestep.engine.model.InvalidInputException;

/** How a search goes about a problem. Only the time limit can make two runs differ. */
@AutoValue
public abstract class SearchSettings {
  private static final double MAX_EFFORT = 1e6;

  public abstract long seed();

  /** The work to do, as a multiple of the standard amount for a network of the size. */
  public abstract double effort();

  /** No primary path costs more than this many times the cheapest one. It may be infinite. */
  public abstract double stretch();

  public abstract Optional<Duration> timeLimit();

  /** Seed 1, effort 1, stretch 3 and no time limit. */
  public static Builder builder() {
    return new AutoValue_SearchSettings.Builder().seed(1).effort(1).stretch(3);
  }

  public abstract Builder toBuilder();

  /** Builds {@link SearchSettings}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder seed(long seed);

    public abstract Builder effort(double effort);

    public abstract Builder stretch(double stretch);

    public abstract Builder timeLimit(Duration limit);

    abstract SearchSettings autoBuild();

    /** Refuses values that make no sense. */
    public final SearchSettings build() {
      SearchSettings settings = autoBuild();
      if (!(settings.effort() > 0 && settings.effort() <= MAX_EFFORT)) {
        throw new InvalidInputException(
            "the effort must be above 0 and at most 1e6, not " + settings.effort());
      }
      if (!(settings.stretch() >= 1)) {
        throw new InvalidInputException(
            "the stretch must be at least 1, not " + settings.stretch());
      }
      if (settings.timeLimit().filter(limit -> limit.isZero() || limit.isNegative()).isPresent()) {
        throw new InvalidInputException("the time limit must be above 0");
      }
      return settings;
    }
  }
}
