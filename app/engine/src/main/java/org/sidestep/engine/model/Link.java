package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedSet;
import java.time.Duration;
import java.util.Optional;

/** A cable between two nodes. Its two directions fail together. */
@AutoValue
public abstract class Link {
  public abstract String id();

  public abstract String source();

  public abstract String target();

  /** From source to target. */
  public abstract Direction forward();

  /** From target to source. */
  public abstract Direction reverse();

  public abstract Optional<Duration> delay();

  /** The shared-risk groups that it belongs to. */
  public abstract ImmutableSortedSet<String> srlgs();

  public static Builder builder(String id, String source, String target) {
    return new AutoValue_Link.Builder()
        .id(id)
        .source(source)
        .target(target)
        .both(Direction.plain())
        .srlgs(ImmutableSortedSet.of());
  }

  public abstract Builder toBuilder();

  /** The same cable, described from its other end. */
  public final Link reversed() {
    return toBuilder()
        .source(target())
        .target(source())
        .forward(reverse())
        .reverse(forward())
        .build();
  }

  /** Builds a {@link Link}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder id(String id);

    public abstract Builder source(String node);

    public abstract Builder target(String node);

    public abstract Builder forward(Direction direction);

    public abstract Builder reverse(Direction direction);

    public final Builder both(Direction direction) {
      return forward(direction).reverse(direction);
    }

    public abstract Builder delay(Duration delay);

    public abstract Builder srlgs(ImmutableSortedSet<String> groups);

    public abstract Link build();
  }
}
