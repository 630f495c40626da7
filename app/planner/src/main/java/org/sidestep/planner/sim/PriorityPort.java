package org.sidestep.planner.sim;

import java.util.Arrays;
import java.util.function.Consumer;
import org.sidestep.engine.model.Bandwidth;

/**
 * A port with several queues in strict priority, and a switch's counters for each. The transmitter
 * has no events: whoever looks at the port first lets it catch up.
 */
final class PriorityPort extends Port {
  private final int[] limits;
  private final PacketQueue[] queues;
  private final long[] sentPackets;
  private final long[] sentBytes;
  private final long[] dropped;
  private int waiting;
  private long arrivedBytes;

  PriorityPort(
      Agenda agenda, int actor, Packets packets, Bandwidth rate, long delay, int[] limits) {
    super(agenda, actor, packets, rate, delay);
    this.limits = limits;
    queues = new PacketQueue[limits.length];
    Arrays.setAll(queues, queue -> new PacketQueue(packets));
    sentPackets = new long[limits.length];
    sentBytes = new long[limits.length];
    dropped = new long[limits.length];
  }

  long sentPackets(int queue, long now) {
    catchUp(now);
    return sentPackets[queue];
  }

  long sentBytes(int queue, long now) {
    catchUp(now);
    return sentBytes[queue];
  }

  long dropped(int queue) {
    return dropped[queue];
  }

  /** What the far end has received. */
  long arrivedBytes() {
    return arrivedBytes;
  }

  @Override
  boolean offer(SimulatedPacket packet, long now) {
    catchUp(now);
    if (free() <= (double) now) {
      begin(packet, (double) now);
    } else if (queues[packet.queue].length() < limits[packet.queue]) {
      queues[packet.queue].add(packet);
      waiting++;
    } else {
      dropped[packet.queue]++;
      return false;
    }
    return true;
  }

  @Override
  boolean hasWaiting(int packets, long now) {
    catchUp(now);
    return waiting >= packets;
  }

  @Override
  int packetsHeld() {
    return super.packetsHeld() + Arrays.stream(queues).mapToInt(PacketQueue::length).sum();
  }

  @Override
  double busyNanos(long now) {
    catchUp(now);
    return super.busyNanos(now);
  }

  @Override
  SimulatedPacket receive(long now) {
    catchUp(now);
    SimulatedPacket packet = super.receive(now);
    arrivedBytes += packet.bytes;
    return packet;
  }

  @Override
  void fail(long now, Consumer<SimulatedPacket> lost) {
    catchUp(now);
    super.fail(now, lost);
    waiting = 0;
    Arrays.stream(queues).forEach(queue -> queue.drain(lost));
  }

  private void catchUp(long now) {
    for (; waiting > 0 && free() <= (double) now; waiting--) {
      int queue = 0;
      while (queues[queue].length() == 0) {
        queue++;
      }
      begin(queues[queue].remove(), free());
    }
  }

  private void begin(SimulatedPacket packet, double start) {
    sentPackets[packet.queue]++;
    sentBytes[packet.queue] += packet.bytes;
    send(packet, start);
  }
}
