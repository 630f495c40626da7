package org.sidestep.engine.telemetry;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.Map;

/** The port and queue counters of one switch at one moment. */
@AutoValue
public abstract class PortCounters {
  /** When they were read, on a monotonic clock that is the same for all samples of the switch. */
  public abstract Duration time();

  /** By port number. A port whose byte counters the switch does not keep is left out. */
  public abstract ImmutableMap<Integer, Port> ports();

  public static PortCounters of(Duration time, Map<Integer, Port> ports) {
    return new AutoValue_PortCounters(time, ImmutableMap.copyOf(ports));
  }

  /** The counters of one port. */
  @AutoValue
  public abstract static class Port {
    public abstract long receivedBytes();

    /** The port's own counters. They miss whatever a queue or a shaper drops. */
    public abstract Sent sent();

    /** By queue id. Empty if the port has no queues, or the switch does not count for them. */
    public abstract ImmutableMap<Integer, Sent> queues();

    public static Port of(long receivedBytes, Sent sent, Map<Integer, Sent> queues) {
      return new AutoValue_PortCounters_Port(receivedBytes, sent, ImmutableMap.copyOf(queues));
    }
  }

  /** What a port or a queue has sent and dropped. */
  @AutoValue
  public abstract static class Sent {
    public abstract long bytes();

    public abstract long packets();

    /** Zero if the switch does not count them. */
    public abstract long droppedPackets();

    public static Sent of(long bytes, long packets, long droppedPackets) {
      return new AutoValue_PortCounters_Sent(bytes, packets, droppedPackets);
    }

    final Sent since(Sent before) {
      return of(
          bytes() - before.bytes(),
          packets() - before.packets(),
          droppedPackets() - before.droppedPackets());
    }

    final boolean isNegative() {
      return bytes() < 0 || packets() < 0 || droppedPackets() < 0;
    }
  }
}
