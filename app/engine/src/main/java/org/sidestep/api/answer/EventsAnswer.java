package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.hyphenated;
import static org.sidestep.api.answer.AnswerParts.list;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.sidestep.engine.control.Event;

/** A controller's latest events, oldest first. */
@AutoValue
public abstract class EventsAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract ImmutableList<EventRow> events();

  public static EventsAnswer of(List<Event> all, int limit) {
    return new AutoValue_EventsAnswer(
        list(all.subList(Math.max(0, all.size() - limit), all.size()), EventRow::of));
  }

  /** An event, with its time in ISO 8601. */
  @AutoValue
  public abstract static class EventRow implements Answer {
    public abstract long sequence();

    public abstract String time();

    public abstract String kind();

    public abstract String message();

    static EventRow of(Event event) {
      return new AutoValue_EventsAnswer_EventRow(
          event.sequence(),
          event.time().truncatedTo(ChronoUnit.MILLIS).toString(),
          hyphenated(event.kind()),
          event.message());
    }
  }
}
