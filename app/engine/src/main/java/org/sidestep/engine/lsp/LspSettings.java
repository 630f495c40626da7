package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.model.InvalidInputException;

/** The operator's choices for LSPs. */
@AutoValue
public abstract class LspSettings {
  static final int LEAST_MTU = 576;
  static final int MOST_MTU = 16_000;

  public abstract AdmissionSettings admission();

  public abstract DeprSettings rerouting();

  /** How long a path must have been up, or have had room, before an LSP returns to it. */
  public abstract Duration holdDown();

  /** The largest IP packet that hosts send, in bytes. */
  public abstract int hostMtu();

  /** Starts from the defaults. */
  public static Builder builder() {
    return new AutoValue_LspSettings.Builder()
        .admission(AdmissionSettings.builder().build())
        .rerouting(DeprSettings.builder().build())
        .holdDown(Duration.ofSeconds(5))
        .hostMtu(1500);
  }

  public abstract Builder toBuilder();

  /** Builds {@link LspSettings}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder admission(AdmissionSettings settings);

    public abstract Builder rerouting(DeprSettings settings);

    public abstract Builder holdDown(Duration time);

    public abstract Builder hostMtu(int bytes);

    abstract LspSettings autoBuild();

    /** Throws {@link InvalidInputException} for a setting that makes no sense. */
    public final LspSettings build() {
      LspSettings settings = autoBuild();
      if (settings.hostMtu() < LEAST_MTU || settings.hostMtu() > MOST_MTU) {
        throw new InvalidInputException(
            "the hosts' MTU must be from "
                + LEAST_MTU
                + " to "
                + MOST_MTU
                + ", not "
                + settings.hostMtu());
      }
      return settings;
    }
  }
}
