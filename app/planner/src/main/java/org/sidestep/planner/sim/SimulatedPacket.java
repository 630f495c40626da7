package org.sidestep.planner.sim;

import org.sidestep.engine.model.Network;

/** A packet in flight. Once it has arrived or is lost, the object stands for another. */
final class SimulatedPacket {
  /** Why a packet left its shortest path, in the words of the failure-state paper. */
  enum State {
    /** It never did. */
    NORMAL,
    /** A link had failed. */
    BACKUP,
    /** A link was congested. */
    SECONDARY
  }

  /** Its number among the {@link Packets}, and that of the one behind it in its queue. */
  final int id;

  int next;

  int flow;
  int destination;
  int bytes;
  long born;

  State state = State.NORMAL;

  /** SBR's b-flag: the next node is to use its backup table. */
  boolean onBackupTable;

  /** SBR's r-counter: how often the packet has been moved to the backup table. */
  int detours;

  /** Any further header, in a form that only its {@link Forwarding} knows. It starts as 0. */
  int label;

  /** The queue that it joins at the next port; 0 is served first. */
  int queue;

  /** The arc that it is on or has just left, and when it reaches that arc's end. */
  int arc;

  long arrival;
  int hops;

  SimulatedPacket(int id) {
    this.id = id;
  }

  SimulatedPacket reset(int flow, int destination, int bytes, long born) {
    this.flow = flow;
    this.destination = destination;
    this.bytes = bytes;
    this.born = born;
    state = State.NORMAL;
    onBackupTable = false;
    detours = 0;
    label = 0;
    queue = 0;
    arc = Network.NONE;
    hops = 0;
    return this;
  }
}
