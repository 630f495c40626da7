package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.sidestep.engine.control.preview.DrainPreview;

/** What draining or undraining a link or a switch has changed, or in a dry run would change. */
@AutoValue
public abstract class DrainAnswer implements Answer {
  @JsonUnwrapped
  public abstract DrainsAnswer.DrainRow drain();

  @JsonProperty(required = true)
  public abstract boolean dryRun();

  public abstract boolean installed();

  public abstract boolean durable();

  public abstract int rules();

  public abstract RouteEffects routes();

  public abstract LspEffects lsps();

  public abstract BusiestLink utilization();

  public static DrainAnswer of(
      DrainsAnswer.DrainRow drain,
      boolean dryRun,
      boolean installed,
      boolean durable,
      DrainPreview preview,
      BusiestLink utilization) {
    return new AutoValue_DrainAnswer(
        drain,
        dryRun,
        installed,
        durable,
        preview.rules(),
        new AutoValue_DrainAnswer_RouteEffects(preview.movedRoutes(), preview.exposedRoutes()),
        new AutoValue_DrainAnswer_LspEffects(
            strings(preview.movedLsps()), strings(preview.exposedLsps())),
        utilization);
  }

  /** Yes only if the switches have the change, and nothing needs what is drained. */
  @Override
  public final boolean isYes() {
    return drain().state().matches("(un)?drained") && (dryRun() || installed());
  }

  /** How many routes take another path, and how many lose their protection. */
  @AutoValue
  public abstract static class RouteEffects implements Answer {
    public abstract long moved();

    public abstract long exposed();
  }

  /** Which LSPs take another path, and which lose their protection. */
  @AutoValue
  public abstract static class LspEffects implements Answer {
    public abstract ImmutableList<String> moved();

    public abstract ImmutableList<String> exposed();
  }

  /** The peak utilisation that the measured traffic gives. */
  @AutoValue
  public abstract static class BusiestLink implements Answer {
    public abstract Optional<Double> before();

    public abstract Optional<Double> after();

    public static BusiestLink of(Optional<Double> before, Optional<Double> after) {
      return new AutoValue_DrainAnswer_BusiestLink(before, after);
    }
  }
}
