package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import java.util.Optional;

/** A switch of a topology. */
@AutoValue
public abstract class Node {
  public abstract String id();

  public abstract Optional<String> label();

  public abstract Optional<Dpid> dpid();

  public abstract Optional<Double> latitude();

  public abstract Optional<Double> longitude();

  public static Builder builder(String id) {
    return new AutoValue_Node.Builder().id(id);
  }

  public static Node named(String id) {
    return builder(id).build();
  }

  public abstract Builder toBuilder();

  /** Builds a {@link Node}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder id(String id);

    public abstract Builder label(String label);

    public abstract Builder dpid(Dpid dpid);

    public abstract Builder latitude(Double degrees);

    public abstract Builder longitude(Double degrees);

    public abstract Node build();
  }
}
