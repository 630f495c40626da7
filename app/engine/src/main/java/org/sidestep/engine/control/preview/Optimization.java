package org.sidestep.engine.control.preview;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.decide.Search;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Protection;

/** One search that the operator asked for, and what became of it. */
@AutoValue
public abstract class Optimization {
  /** Where it stands. */
  public enum State {
    SEARCHING,
    READY,
    APPLIED,
    /** It was cancelled, it failed, or what it was made for has changed. The cause says which. */
    DISCARDED
  }

  public abstract String id();

  public abstract State state();

  public abstract Scheme scheme();

  public abstract Protection protection();

  /** Whether the demands were measured, rather than configured. */
  public abstract boolean measured();

  public abstract Demands demands();

  public abstract Optional<Preview> preview();

  public abstract Optional<String> cause();

  /** In the answer to applying it: whether the switches had it in time. */
  public abstract Optional<Boolean> installed();

  /** The network and the routing at its start. */
  abstract ImmutableList<Object> basis();

  abstract Search search();

  abstract Builder toBuilder();

  static Builder builder() {
    return new AutoValue_Optimization.Builder().state(State.SEARCHING).search(new Search());
  }

  public final double progress() {
    return preview().isPresent() ? 1 : search().done();
  }

  final boolean isOpen() {
    return state() == State.SEARCHING || state() == State.READY;
  }

  @AutoValue.Builder
  abstract static class Builder {
    abstract Builder id(String id);

    abstract Builder state(State state);

    abstract Builder scheme(Scheme scheme);

    abstract Builder protection(Protection protection);

    abstract Builder measured(boolean measured);

    abstract Builder demands(Demands demands);

    abstract Builder preview(Preview preview);

    abstract Builder installed(Boolean installed);

    abstract Builder cause(String cause);

    abstract Builder basis(List<Object> basis);

    abstract Builder search(Search search);

    abstract Optimization build();
  }
}
