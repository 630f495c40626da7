package org.sidestep.planner.sim;

import java.util.function.Consumer;
import org.sidestep.engine.model.Bandwidth;

/**
 * One direction of a link: a transmitter, a wire, and the drop-tail queues that a subclass keeps.
 * Its only event is the arrival of the foremost packet, so a hop costs one event.
 */
abstract class Port {
  private final Agenda agenda;
  private final int actor;
  private final double nanosPerByte;
  private final long delay;

  /** The packets whose arrival time is settled. */
  private final PacketQueue bound;

  private boolean up = true;
  private double busy;

  /** When the last of those has been sent. It keeps its fraction, so rounding never adds up. */
  private double free;

  Port(Agenda agenda, int actor, Packets packets, Bandwidth rate, long delay) {
    this.agenda = agenda;
    this.actor = actor;
    this.delay = delay;
    nanosPerByte = 8e9 / rate.bitsPerSecond();
    bound = new PacketQueue(packets);
  }

  /** Takes a packet, unless its queue is full. */
  abstract boolean offer(SimulatedPacket packet, long now);

  /** Whether at least this many packets wait. The one being sent does not. */
  abstract boolean hasWaiting(int packets, long now);

  final boolean up() {
    return up;
  }

  /** The packets in the queues and on the wire. */
  int packetsHeld() {
    return bound.length();
  }

  /** The time spent sending since the start. */
  double busyNanos(long now) {
    return busy - Math.max(0, free - (double) now);
  }

  /** The port's event. */
  SimulatedPacket receive(long now) {
    SimulatedPacket packet = bound.remove();
    agenda.set(actor, bound.length() == 0 ? Long.MAX_VALUE : bound.first().arrival);
    return packet;
  }

  /** Loses all that is queued or on the wire. */
  void fail(long now, Consumer<SimulatedPacket> lost) {
    busy = busyNanos(now);
    free = 0;
    up = false;
    bound.drain(lost);
    agenda.clear(actor);
  }

  final void repair() {
    up = true;
  }

  final double free() {
    return free;
  }

  /** Settles a packet's arrival, given a start that is no earlier than {@link #free}. */
  final void send(SimulatedPacket packet, double start) {
    double sending = packet.bytes * nanosPerByte;
    busy += sending;
    free = start + sending;
    packet.arrival = (long) Math.ceil(free + (double) delay);
    bound.add(packet);
    if (bound.length() == 1) {
      agenda.set(actor, packet.arrival);
    }
  }
}
