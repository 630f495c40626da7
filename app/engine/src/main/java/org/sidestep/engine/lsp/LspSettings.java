package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.model.InvalidInputException;

/** The operator's choices for LSPs. */
@AutoValue
public abstract class LspSettings {
  /** What two labels add to a packet. */
  private static final int LABEL_BYTES = 8;

  private static final int ETHERNET_BYTES = 14;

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

  /** The MTU that links between switches need. */
  public final int linkMtu() {
    return hostMtu() + LABEL_BYTES;
  }

  final int frameBytes() {
    return linkMtu() + ETHERNET_BYTES;
  }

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
      if (settings.hostMtu() < 576 || settings.hostMtu() > 16_000) {
        throw new InvalidInputException(
            "the hosts' MTU must be from 576 to 16000, not " + settings.hostMtu());
      }
      return settings;
    }
  }
}
