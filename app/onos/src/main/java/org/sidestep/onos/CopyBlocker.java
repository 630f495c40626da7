package org.sidestep.onos;

import java.util.function.Predicate;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.PacketContext;
import org.onosproject.net.packet.PacketProcessor;

/**
 * Marks as handled the packets that Sidestep's own flows copy to ONOS. The switches have delivered
 * them already, so {@code fwd} would deliver them again, and flood them beyond the scope.
 */
final class CopyBlocker implements PacketProcessor {
  /**
   * After ONOS's discovery and its neighbour service, which come earlier, and before {@code fwd}.
   */
  static final int PRIORITY = PacketProcessor.director(1);

  /** ONOS puts the id of a flow's application in the top 16 bits of its cookie. */
  private static final int OWNER_SHIFT = 48;

  private final short app;
  private final Predicate<InboundPacket> requested;

  /** {@code requested} tells the packets that are no copies: an application has asked for them. */
  CopyBlocker(ApplicationId app, Predicate<InboundPacket> requested) {
    this.app = app.id();
    this.requested = requested;
  }

  @Override
  public void process(PacketContext context) {
    InboundPacket packet = context.inPacket();
    boolean ours = packet.cookie().filter(id -> (short) (id >>> OWNER_SHIFT) == app).isPresent();
    if (ours && !requested.test(packet)) {
      context.block();
    }
  }
}
