package org.sidestep.openflow;

import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.projectfloodlight.openflow.exceptions.OFParseError;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFVersion;

/**
 * Makes packet-ins readable. OpenFlowJ refuses a whole message for one match field that it does not
 * know, such as the {@code tun_ipv6_src} that Open vSwitch adds to all that comes by an IPv6
 * tunnel.
 */
public final class PacketIns {
  private static final int PACKET_IN = 10;
  private static final int LENGTH_AT = 2;
  private static final int MATCH_AT = 24;
  private static final int MATCH_LENGTH_AT = 26;
  private static final int FIELDS_AT = 28;
  private static final int FIELD_HEADER = 4;
  private static final int ALIGNMENT = 8;

  /** OpenFlow 1.4 has the same layout, and the same fields but one. */
  private static final OFFactory OF13 = OFFactories.getFactory(OFVersion.OF_13);

  private PacketIns() {}

  /**
   * Drops the match fields that OpenFlowJ cannot parse from a packet-in of OpenFlow 1.3 or 1.4. Any
   * other message, and one that is malformed, is returned as it is.
   */
  public static byte[] withoutUnknownFields(byte[] message) {
    if (message.length < FIELDS_AT || message[1] != PACKET_IN || !hasKnownLayout(message[0])) {
      return message;
    }
    int end = MATCH_AT + Short.toUnsignedInt(ByteBuffer.wrap(message).getShort(MATCH_LENGTH_AT));
    if (end < FIELDS_AT || aligned(end) > message.length) {
      return message;
    }
    ByteBuffer kept = ByteBuffer.allocate(message.length).put(message, 0, FIELDS_AT);
    int at = FIELDS_AT;
    while (at < end) {
      int length = FIELD_HEADER + (at + FIELD_HEADER > end ? 0 : message[at + 3] & 0xff);
      if (at + length > end) {
        return message;
      } else if (isKnown(message, at, length)) {
        kept.put(message, at, length);
      }
      at += length;
    }
    kept.putShort(MATCH_LENGTH_AT, (short) (kept.position() - MATCH_AT));
    kept.position(aligned(kept.position()));
    kept.put(message, aligned(end), message.length - aligned(end));
    kept.putShort(LENGTH_AT, (short) kept.position());
    return Arrays.copyOf(kept.array(), kept.position());
  }

  private static boolean hasKnownLayout(int version) {
    return version == OFVersion.OF_13.getWireVersion()
        || version == OFVersion.OF_14.getWireVersion();
  }

  private static boolean isKnown(byte[] message, int at, int length) {
    try {
      return OF13.oxms().getReader().readFrom(Unpooled.wrappedBuffer(message, at, length)) != null;
    } catch (OFParseError | RuntimeException e) {
      return false;
    }
  }

  private static int aligned(int offset) {
    return (offset + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  }
}
