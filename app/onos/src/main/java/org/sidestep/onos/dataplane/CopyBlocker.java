package org.sidestep.onos.dataplane;

import java.util.function.Predicate;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.PacketContext;
import org.onosproject.net.packet.PacketProcessor;
import org.projectfloodlight.openflow.types.U64;

/**
 * Marks as handled the packets that Sidestep's own flows copy to ONOS. The switches have delivered
 * them already, so {@code fwd} would deliver them again, and flood them beyond the scope.
 */
public final class CopyBlocker implements PacketProcessor {
  /**
   * After ONOS's discovery and its neighbour service, which come earlier, and before {@code fwd}.
   */
  public static final int PRIORITY = PacketProcessor.director(1);

  private final short app;
  private final Predicate<InboundPacket> requested;

  /** {@code requested} tells the packets that are no copies: an application has asked for them. */
  public CopyBlocker(ApplicationId app, Predicate<InboundPacket> requested) {
    this.app = app.id();
    this.requested = requested;
  }

  @Override
  public void process(PacketContext context) {
    InboundPacket packet = context.inPacket();
    boolean ours = packet.cookie().filter(id -> SwitchDump.owner(U64.of(id)) == app).isPresent();
    if (ours && !requested.test(packet)) {
      context.block();
    }
  }
}
