package org.sidestep.engine.telemetry;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sidestep.engine.model.Durations;

/**
 * Tells from the packet counter of one edge port's flood flow whether the port is over its limit. A
 * flow counts packets before its meter drops them. A counter that is late makes one interval seem
 * busier than it was, so the port is allowed a lead of that lag's worth of packets.
 */
public final class FloodWatch {
  private Optional<Duration> lastTime = Optional.empty();
  private long lastPackets;
  private double lead;
  private OptionalDouble excessiveRate = OptionalDouble.empty();

  /** Takes a reading of the counter, and the limit in packets a second. */
  public void add(Duration time, long packets, long limit) {
    double seconds = lastTime.map(last -> Durations.seconds(time.minus(last))).orElse(-1.0);
    if (seconds == 0) {
      return;
    }
    long more = packets - lastPackets;
    boolean comparable = seconds > 0 && more >= 0;
    double allowed = IngressMeter.LAG_SECONDS * (double) limit;
    double ahead = comparable ? Math.max(0, lead + (double) more - seconds * (double) limit) : 0;
    excessiveRate =
        ahead > allowed ? OptionalDouble.of((double) more / seconds) : OptionalDouble.empty();
    lead = Math.min(ahead, allowed);
    lastTime = Optional.of(time);
    lastPackets = packets;
  }

  /**
   * The packets a second that the port offered in the latest interval, if it was over its limit.
   */
  public OptionalDouble excessiveRate() {
    return excessiveRate;
  }
}
