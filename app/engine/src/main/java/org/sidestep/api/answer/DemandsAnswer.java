package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import org.sidestep.engine.model.Demands;

/** The measured traffic matrix, and the switches whose traffic it lacks. */
@AutoValue
public abstract class DemandsAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract ImmutableList<DemandRow> demands();

  public abstract ImmutableList<String> unmeasured();

  public static DemandsAnswer of(Demands demands, List<String> unmeasured) {
    return new AutoValue_DemandsAnswer(
        list(
            demands.all(),
            demand ->
                new AutoValue_DemandsAnswer_DemandRow(
                    demand.source(), demand.target(), Math.round(demand.rate()))),
        strings(unmeasured));
  }

  /** The traffic from one switch to another. */
  @AutoValue
  public abstract static class DemandRow implements Answer {
    public abstract String source();

    public abstract String target();

    public abstract long rate();
  }
}
