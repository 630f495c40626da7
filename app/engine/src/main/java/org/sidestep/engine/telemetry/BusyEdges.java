package org.sidestep.engine.telemetry;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Durations;

/**
 * Tells from one switch's port counters whether an edge port might be over the flood limit, and so
 * whether its flow counters are worth reading.
 */
public final class BusyEdges {
  /** A virtual port takes a frame that is nothing but its header. */
  private static final int SMALLEST_FRAME = 14;

  /** Longer than {@link FloodWatch} needs to clear a port again. */
  private static final Duration MEMORY = Duration.ofSeconds(10);

  private Optional<PortCounters> last = Optional.empty();
  private Duration busyUntil = Duration.ZERO;

  /** Takes the latest sample. A switch that gives none may be busy. */
  public boolean update(
      Optional<PortCounters> sample, Set<Integer> edgePorts, long limit, Duration now) {
    if (sample.isEmpty()
        || last.filter(from -> exceeds(from, sample.get(), edgePorts, limit)).isPresent()) {
      busyUntil = now.plus(MEMORY);
    }
    last = sample;
    return now.compareTo(busyUntil) < 0;
  }

  private static boolean exceeds(
      PortCounters from, PortCounters to, Set<Integer> ports, long limit) {
    double allowed =
        (double) (SMALLEST_FRAME * limit) * Durations.seconds(to.time().minus(from.time()));
    for (int port : ports) {
      PortCounters.Port start = from.ports().get(port);
      PortCounters.Port end = to.ports().get(port);
      if (start == null
          || end == null
          || (double) (end.receivedBytes() - start.receivedBytes()) > allowed) {
        return true;
      }
    }
    return false;
  }
}
