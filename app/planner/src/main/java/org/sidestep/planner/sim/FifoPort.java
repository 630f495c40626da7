package org.sidestep.planner.sim;

import java.util.Arrays;
import java.util.function.Consumer;
import org.sidestep.engine.model.Bandwidth;

/**
 * A port with one queue. Nothing can overtake, so a packet's times are settled as it joins, and n
 * packets wait exactly if the nth latest has not begun.
 */
final class FifoPort extends Port {
  private final int limit;

  /** When each of the latest packets begins, in a ring whose size is a power of two. */
  private final double[] starts;

  private int taken;

  FifoPort(Agenda agenda, int actor, Packets packets, Bandwidth rate, long delay, int limit) {
    super(agenda, actor, packets, rate, delay);
    this.limit = limit;
    starts = new double[Integer.highestOneBit(2 * limit - 1)];
  }

  @Override
  boolean offer(SimulatedPacket packet, long now) {
    if (hasWaiting(limit, now)) {
      return false;
    }
    double start = Math.max(free(), (double) now);
    starts[taken++ & (starts.length - 1)] = start;
    send(packet, start);
    return true;
  }

  @Override
  boolean hasWaiting(int packets, long now) {
    return packets <= limit && starts[(taken - packets) & (starts.length - 1)] > (double) now;
  }

  @Override
  void fail(long now, Consumer<SimulatedPacket> lost) {
    super.fail(now, lost);
    Arrays.fill(starts, 0);
  }
}
