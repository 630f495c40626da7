package org.sidestep.onos.dataplane;

import java.nio.ByteBuffer;
import org.onosproject.net.packet.PacketContext;
import org.onosproject.net.packet.PacketProcessor;
import org.sidestep.engine.rules.Protocols;

/**
 * Keeps Sidestep's echoes, the only probes that ONOS gets, from its link discovery. That takes them
 * for another vendor's LLDP, and searches every port of the network for the sender of each.
 */
public final class ProbeShield implements PacketProcessor {
  /** Ahead of every advisor. */
  public static final int PRIORITY = 0;

  private static final int TYPE_AT = 12;
  private static final int CHASSIS_AT = 14;
  private static final int CHASSIS_ID = 1 << 9;
  private static final byte LOCALLY_ASSIGNED = 7;

  @Override
  public void process(PacketContext context) {
    if (isProbe(context.inPacket().unparsed())) {
      context.block();
    }
  }

  /** They name their chassis by its datapath id: in binary in BDDP, and in text in LLDP. */
  static boolean isProbe(ByteBuffer frame) {
    if (frame.limit() <= CHASSIS_AT + Short.BYTES) {
      return false;
    }
    int type = Short.toUnsignedInt(frame.getShort(TYPE_AT));
    int idBytes = type == Protocols.BDDP ? Long.BYTES : 2 * Long.BYTES;
    return (type == Protocols.BDDP || type == Protocols.LLDP)
        && frame.getShort(CHASSIS_AT) == (CHASSIS_ID | (1 + idBytes))
        && frame.get(CHASSIS_AT + Short.BYTES) == LOCALLY_ASSIGNED;
  }
}
