package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/** One alternative, or one copy, of a group. */
@AutoValue
public abstract class Bucket {
  /** The port that must be up for a fast-failover group to use this bucket. */
  public abstract OptionalInt watchPort();

  /** An action set: the order is that of {@link Action.Type}, whatever order was given. */
  public abstract ImmutableList<Action> actions();

  public static Bucket of(OptionalInt watchPort, List<Action> actions) {
    return new AutoValue_Bucket(
        watchPort, ImmutableList.sortedCopyOf(Comparator.comparing(Action::type), actions));
  }

  public static Bucket of(List<Action> actions) {
    return of(OptionalInt.empty(), actions);
  }

  public static Bucket watching(int port, List<Action> actions) {
    return of(OptionalInt.of(port), actions);
  }

  @Override
  public final String toString() {
    String watch = watchPort().isPresent() ? "watch:" + watchPort().getAsInt() + " " : "";
    return watch + actions().stream().map(Action::toString).collect(Collectors.joining(","));
  }
}
