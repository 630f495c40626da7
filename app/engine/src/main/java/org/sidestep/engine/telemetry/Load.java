package org.sidestep.engine.telemetry;

import com.google.auto.value.AutoValue;
import java.util.Optional;

/** The traffic that leaves by one port, in bit/s. */
@AutoValue
public abstract class Load {
  /** What was sent. */
  public abstract double carried();

  /** What wanted to be sent. It is less than what was carried while a long queue drains. */
  public abstract double offered();

  /** Packets a second. Unknown without queue counters, unless the port itself counts drops. */
  public abstract Optional<Double> drops();

  /** The part of the offered load in the detour queue. Unknown if the port has no such queue. */
  public abstract Optional<Double> offeredByDetours();

  /** What came in by the same port. */
  public abstract double received();

  public static Load of(
      double carried,
      double offered,
      Optional<Double> drops,
      Optional<Double> offeredByDetours,
      double received) {
    return new AutoValue_Load(carried, offered, drops, offeredByDetours, received);
  }
}
