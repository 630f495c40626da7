package org.sidestep.planner.sim;

import java.util.function.Consumer;

/** First in, first out, linked through the packets themselves. */
final class PacketQueue {
  private final Packets packets;
  private int head;
  private int tail;
  private int length;

  PacketQueue(Packets packets) {
    this.packets = packets;
  }

  int length() {
    return length;
  }

  void add(SimulatedPacket packet) {
    if (length++ == 0) {
      head = packet.id;
    } else {
      packets.get(tail).next = packet.id;
    }
    tail = packet.id;
  }

  /** The queue must not be empty. */
  SimulatedPacket first() {
    return packets.get(head);
  }

  SimulatedPacket remove() {
    SimulatedPacket packet = first();
    head = packet.next;
    length--;
    return packet;
  }

  void drain(Consumer<SimulatedPacket> taker) {
    while (length > 0) {
      taker.accept(remove());
    }
  }
}
