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

  void add(Packet packet) {
    if (length++ == 0) {
      head = packet.id;
    } else {
      packets.get(tail).next = packet.id;
    }
    tail = packet.id;
  }

  /** The queue must not be empty. */
  Packet first() {
    return packets.get(head);
  }

  Packet remove() {
    Packet packet = first();
    head = packet.next;
    length--;
    return packet;
  }

  void drain(Consumer<Packet> taker) {
    while (length > 0) {
      taker.accept(remove());
    }
  }
}
