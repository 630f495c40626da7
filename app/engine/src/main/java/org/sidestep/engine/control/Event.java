package org.sidestep.engine.control;

import com.google.auto.value.AutoValue;
import java.time.Instant;

/** Something that the controller noticed or did. */
@AutoValue
public abstract class Event {
  /** What an event is about. */
  public enum Kind {
    SWITCH_UP,
    SWITCH_DOWN,
    LINK_UP,
    LINK_DOWN,
    HOST,
    UPDATE,
    DRIFT,
    DETOUR,
    LSP,
    PLAN,
    DRAIN,
    PROBLEM
  }

  /** Counts from 1, without gaps. */
  public abstract long sequence();

  public abstract Instant time();

  public abstract Kind kind();

  public abstract String message();

  public static Event of(long sequence, Instant time, Kind kind, String message) {
    return new AutoValue_Event(sequence, time, kind, message);
  }
}
