package org.sidestep.planner.sim;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import java.util.Optional;
import org.sidestep.engine.model.InvalidInputException;

/** Packets of one size from one node to another, whose sender never slows down. */
@AutoValue
public abstract class UdpFlow {
  private static final int MAX_BYTES = 65_535;

  public abstract int from();

  public abstract int to();

  public abstract Source source();

  /** The size on the wire. */
  public abstract int packetBytes();

  /** The time of the first packet. Without one, the seed puts it within one spacing of zero. */
  public abstract Optional<Duration> start();

  /** A flow between the nodes at these positions. */
  public static UdpFlow of(int from, int to, Source source, int packetBytes) {
    if (from == to) {
      throw new InvalidInputException("a flow must join two different nodes");
    } else if (packetBytes < 1 || packetBytes > MAX_BYTES) {
      throw new InvalidInputException(
          "a packet must have from 1 to " + MAX_BYTES + " bytes, not " + packetBytes);
    } else if (source.spacing(packetBytes) < 1) {
      throw new InvalidInputException("a flow may send at most one packet each nanosecond");
    }
    return new AutoValue_UdpFlow(from, to, source, packetBytes, Optional.empty());
  }

  public final UdpFlow startingAt(Duration time) {
    if (time.isNegative()) {
      throw new InvalidInputException("a flow cannot start before the simulation does");
    }
    return new AutoValue_UdpFlow(from(), to(), source(), packetBytes(), Optional.of(time));
  }
}
