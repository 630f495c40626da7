package org.sidestep.planner.sim;

import java.util.Arrays;

/**
 * A simulation's packets. They are used again and linked by number, not by reference, so they stay
 * in the processor's cache and give the garbage collector nothing to do.
 */
final class Packets {
  private SimulatedPacket[] all = new SimulatedPacket[0];
  private int spare;

  SimulatedPacket create(int flow, int destination, int bytes, long born) {
    if (spare == all.length) {
      all = Arrays.copyOf(all, 2 * spare + 16);
      for (int id = spare; id < all.length; id++) {
        all[id] = new SimulatedPacket(id);
        all[id].next = id + 1;
      }
    }
    SimulatedPacket packet = all[spare];
    spare = packet.next;
    return packet.reset(flow, destination, bytes, born);
  }

  void release(SimulatedPacket packet) {
    packet.next = spare;
    spare = packet.id;
  }

  SimulatedPacket get(int id) {
    return all[id];
  }
}
