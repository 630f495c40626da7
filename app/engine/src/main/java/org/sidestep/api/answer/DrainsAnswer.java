package org.sidestep.api.answer;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.discovery.Drain;

/** The links and switches that are drained. */
@AutoValue
public abstract class DrainsAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract ImmutableList<DrainRow> drains();

  public static DrainsAnswer of(List<DrainRow> drains) {
    return new AutoValue_DrainsAnswer(ImmutableList.copyOf(drains));
  }

  /** A link or a switch. It has a cause while its traffic has not all left. */
  @AutoValue
  public abstract static class DrainRow implements Answer {
    public abstract String kind();

    public abstract String name();

    public abstract String state();

    public abstract Optional<String> cause();

    public static DrainRow of(Drain drain, String name, String state, Optional<String> cause) {
      return new AutoValue_DrainsAnswer_DrainRow(
          drain.isLink() ? "link" : "switch", name, state, cause);
    }
  }
}
