package org.sidestep.engine.depr;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Enums;
import org.sidestep.engine.model.InvalidInputException;

/** The operator's choices for partial rerouting. */
@AutoValue
public abstract class DeprSettings {
  /** Where a partial path rejoins the LSP. */
  public enum Method {
    OFF("off"),
    /** At the far end of the congested link. */
    FAR_END("1"),
    /** One switch later if it can, and else as in method 1. */
    NEXT_SWITCH("2");

    private final String text;

    Method(String text) {
      this.text = text;
    }

    /** Reads {@code off}, {@code 1} or {@code 2}. */
    public static Method parse(String text) {
      return Enums.parse(Method.class, "rerouting method", text);
    }

    @Override
    public String toString() {
      return text;
    }
  }

  public abstract Method method();

  /** The part of its capacity beyond which a link is congested. */
  public abstract double threshold();

  /** How often links are looked at. */
  public abstract Duration interval();

  /** Starts from the defaults, which are the paper's. */
  public static Builder builder() {
    return new AutoValue_DeprSettings.Builder()
        .method(Method.NEXT_SWITCH)
        .threshold(0.7)
        .interval(Duration.ofSeconds(2));
  }

  public abstract Builder toBuilder();

  /** Builds {@link DeprSettings}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder method(Method method);

    public abstract Builder threshold(double threshold);

    public abstract Builder interval(Duration interval);

    abstract DeprSettings autoBuild();

    /** Throws {@link InvalidInputException} for a setting that makes no sense. */
    public final DeprSettings build() {
      DeprSettings settings = autoBuild();
      if (!(settings.threshold() > 0 && settings.threshold() <= 1)) {
        throw new InvalidInputException(
            "the rerouting threshold must be above 0% and at most 100%, not "
                + Math.round(100 * settings.threshold())
                + "%");
      }
      if (settings.interval().compareTo(Duration.ofSeconds(1)) < 0) {
        throw new InvalidInputException(
            "the monitoring interval must be at least 1 s, not "
                + Durations.format(settings.interval()));
      }
      return settings;
    }
  }
}
