package org.sidestep.engine.probe;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.model.SwitchPort;

/**
 * Keeps the frames that may be probes until the engine takes them. Each port has its own room, so a
 * flood costs only the port that it comes from. Safe for any thread.
 */
public final class ProbeInbox {
  /** Enough for an answer from each of the hosts that a port may have, if the frames are short. */
  static final int BYTES_PER_PORT = 128 << 10;

  /** What a frame costs beside its bytes. */
  private static final int OVERHEAD = 64;

  private final Multiset<SwitchPort> used = HashMultiset.create();
  private List<PacketIn> waiting = new ArrayList<>();

  /** Keeps a frame if it {@link PacketIn#mayBeProbe} and its port has room, and says if it did. */
  public boolean offer(SwitchPort port, byte[] frame) {
    return PacketIn.mayBeProbe(frame) && keep(port, frame);
  }

  /** Removes and returns the frames, in the order in which they came. */
  public synchronized List<PacketIn> take() {
    List<PacketIn> taken = waiting;
    waiting = new ArrayList<>();
    used.clear();
    return taken;
  }

  /** Keeps any frame for which its port has room, and says if it did. */
  public synchronized boolean keep(SwitchPort port, byte[] frame) {
    int cost = frame.length + OVERHEAD;
    if (used.count(port) + cost > BYTES_PER_PORT) {
      return false;
    }
    used.add(port, cost);
    waiting.add(new PacketIn(port, frame));
    return true;
  }
}
