package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Locale;

/** A group entry. */
@AutoValue
public abstract class Group {
  /** How a group chooses among its buckets. */
  public enum Type {
    /** Every bucket gets a copy. */
    ALL,
    /** The first bucket whose watch port is up gets the packet. */
    FAST_FAILOVER
  }

  public abstract int id();

  public abstract Type type();

  public abstract ImmutableList<Bucket> buckets();

  public static Group of(int id, Type type, List<Bucket> buckets) {
    return new AutoValue_Group(id, type, ImmutableList.copyOf(buckets));
  }

  @Override
  public final String toString() {
    return "group="
        + Integer.toUnsignedString(id())
        + " "
        + type().name().toLowerCase(Locale.ROOT)
        + " "
        + buckets();
  }
}
