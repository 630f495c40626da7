package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.hyphenated;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import java.util.Optional;
import org.sidestep.engine.control.decide.Routing;
import org.sidestep.engine.control.publish.Snapshot;

/** Where the tables in force come from. Only the answer to a change says if they are installed. */
@AutoValue
public abstract class PlanAnswer implements Answer {
  public abstract String scheme();

  public abstract String protect();

  @JsonProperty(required = true)
  public abstract Optional<String> origin();

  public abstract Optional<String> difference();

  public abstract Optional<Double> searchProgress();

  public abstract boolean durable();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<Boolean> installed();

  public static PlanAnswer of(
      Snapshot snapshot,
      Optional<Double> searchProgress,
      boolean durable,
      Optional<Boolean> installed) {
    Routing routing = snapshot.plan().routing();
    return new AutoValue_PlanAnswer(
        routing.scheme(),
        routing.protection().toString(),
        routing.plan().map(kept -> hyphenated(kept.origin())),
        routing.plan().flatMap(kept -> kept.plan().differenceFrom(snapshot.plan().fabric())),
        searchProgress,
        durable,
        installed);
  }
}
