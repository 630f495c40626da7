package org.sidestep.engine.probe;

import com.google.common.collect.ImmutableSet;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/**
 * Finds out whether a switch that has lost its control connection still forwards. Each neighbour
 * sends it a packet that is tagged for that neighbour, and passes it to the controller if it comes
 * back.
 */
public final class ForwardingProbes {
  private static final int VLAN = 0x8100;
  private static final int LOCAL_EXPERIMENTAL = 0x88b6;
  private static final int LENGTH = 64;

  /** Where the token lies once the tag has been popped. */
  private static final int TOKEN_AT = Frames.HEADER;

  /** Probes share the queues of a link, so a few may be lost. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final BiConsumer<SwitchPort, byte[]> emitter;
  private final Map<Dpid, UUID> tokens = new HashMap<>();
  private final Map<UUID, Duration> returned = new HashMap<>();
  private ImmutableSet<Dpid> forwarding = ImmutableSet.of();

  public ForwardingProbes(BiConsumer<SwitchPort, byte[]> emitter) {
    this.emitter = emitter;
  }

  /**
   * The disconnected switches that have just returned a probe, and those behind them, which no
   * probe can be sent to.
   */
  public ImmutableSet<Dpid> forwarding() {
    return forwarding;
  }

  /**
   * Takes the probes that have returned, and sends the next. Returns whether the verdict changed.
   */
  public boolean tick(
      List<PacketIn> heard, Fabric fabric, Map<Dpid, Integer> tags, Set<Dpid> away, Duration now) {
    tokens.keySet().retainAll(away);
    for (PacketIn packet : heard) {
      ByteBuffer frame = packet.frame();
      if (frame.limit() >= TOKEN_AT + 2 * Long.BYTES) {
        returned.put(new UUID(frame.getLong(TOKEN_AT), frame.getLong(TOKEN_AT + Long.BYTES)), now);
      }
    }
    returned.keySet().retainAll(new HashSet<>(tokens.values()));
    returned.values().removeIf(time -> now.compareTo(time.plus(PATIENCE)) > 0);

    Set<Dpid> unprobed = new HashSet<>(away);
    Deque<Dpid> proved = new ArrayDeque<>();
    for (Dpid dpid : away) {
      UUID token = tokens.computeIfAbsent(dpid, any -> UUID.randomUUID());
      for (SwitchPort neighbour : neighbours(fabric, dpid)) {
        if (!away.contains(neighbour.dpid())) {
          unprobed.remove(dpid);
          emitter.accept(neighbour, probe(tags.getOrDefault(neighbour.dpid(), 0), token));
        }
      }
      if (returned.containsKey(token)) {
        proved.add(dpid);
      }
    }
    ImmutableSet.Builder<Dpid> all = ImmutableSet.builder();
    while (!proved.isEmpty()) {
      Dpid dpid = proved.remove();
      all.add(dpid);
      neighbours(fabric, dpid).stream()
          .map(SwitchPort::dpid)
          .filter(unprobed::remove)
          .forEach(proved::add);
    }
    ImmutableSet<Dpid> before = forwarding;
    forwarding = all.build();
    return !forwarding.equals(before);
  }

  /** The far ends of a switch's links. */
  private static Set<SwitchPort> neighbours(Fabric fabric, Dpid dpid) {
    Set<SwitchPort> ends = new HashSet<>();
    int node = fabric.node(dpid);
    for (int i = 0; i < fabric.network().degree(node); i++) {
      ends.add(fabric.start(Network.reverse(fabric.network().arcFrom(node, i))));
    }
    return ends;
  }

  private static byte[] probe(int egressTag, UUID token) {
    ByteBuffer frame = ByteBuffer.allocate(LENGTH);
    Frames.putHeader(frame, PacketIn.CONTROLLER, VLAN);
    frame.putShort((short) egressTag).putShort((short) LOCAL_EXPERIMENTAL);
    return frame
        .putLong(token.getMostSignificantBits())
        .putLong(token.getLeastSignificantBits())
        .array();
  }
}
