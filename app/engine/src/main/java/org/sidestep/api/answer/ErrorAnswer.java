package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.hyphenated;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import java.util.Optional;
import org.sidestep.engine.ftlbr.Refusal;
import org.sidestep.engine.model.Durations;

/** Why a request was not carried out, in one line. A refusal also names what stood in its way. */
@AutoValue
public abstract class ErrorAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract String error();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<Refused> refusal();

  public static ErrorAnswer of(String message) {
    return new AutoValue_ErrorAnswer(message, Optional.empty());
  }

  public static ErrorAnswer ofLsp(String name, Refusal refusal) {
    Fit fit =
        new AutoValue_ErrorAnswer_Fit(
            refusal.link(),
            refusal.rateThatFits(),
            refusal.delayThatFits().map(Durations::seconds));
    return new AutoValue_ErrorAnswer(
        "LSP '" + name + "' is refused: " + refusal.reason(),
        Optional.of(
            new AutoValue_ErrorAnswer_Refused(
                name, hyphenated(refusal.obstacle()), Optional.empty(), Optional.of(fit))));
  }

  public static ErrorAnswer ofDrain(String name, String reason) {
    return new AutoValue_ErrorAnswer(
        name + " is not drained: " + reason + "; force it to drain as much as can be",
        Optional.of(
            new AutoValue_ErrorAnswer_Refused(
                name, "in-use", Optional.of(reason), Optional.empty())));
  }

  @Override
  public final boolean isYes() {
    return false;
  }

  /** A refused drain, which has a reason, or a refused LSP, which has a fit. */
  @AutoValue
  public abstract static class Refused implements Answer {
    public abstract String name();

    public abstract String obstacle();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<String> reason();

    @JsonUnwrapped
    public abstract Optional<Fit> fit();
  }

  /** The link that stood in an LSP's way, and what could be admitted instead. */
  @AutoValue
  public abstract static class Fit implements Answer {
    public abstract Optional<String> link();

    public abstract long bandwidthThatFits();

    public abstract Optional<Double> delayThatFits();
  }
}
