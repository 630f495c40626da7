package org.sidestep.embedded;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Optional;
import org.projectfloodlight.openflow.types.MacAddress;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

/**
 * Writes probes as LLDP frames, and reads back only those that it wrote. The chassis and port ids
 * are hexadecimal text; the port description holds the round and an HMAC of all three.
 */
final class ProbeCodec {
  private static final long NEAREST_BRIDGE = 0x0180_c200_000eL;
  private static final long NO_SOURCE = 0x0200_0000_0000L;
  private static final int LLDP = 0x88cc;
  private static final int ADDRESSES = 12;

  private static final int END = 0;
  private static final int CHASSIS_ID = 1;
  private static final int PORT_ID = 2;
  private static final int TIME_TO_LIVE = 3;
  private static final int PORT_DESCRIPTION = 4;
  private static final String LOCALLY_ASSIGNED = "\7";
  private static final String FIVE_SECONDS = "\0\5";

  // Where the three numbers lie in a frame.
  private static final int DPID_AT = 17;
  private static final int PORT_AT = 36;
  private static final int ROUND_AT = 50;

  private final HashFunction hmac;

  /** Draws a key that never leaves this object. */
  ProbeCodec() {
    byte[] key = new byte[32];
    new SecureRandom().nextBytes(key);
    hmac = Hashing.hmacSha256(key);
  }

  byte[] encode(Probe probe, Optional<Mac> source) {
    String dpid = probe.from().dpid().toString();
    String port = String.format("%08x", probe.from().port());
    String round = String.format("%016x", probe.round());
    String seal = hmac.hashUnencodedChars(dpid + port + round).toString();
    ByteBuf frame = Unpooled.buffer();
    frame.writeBytes(MacAddress.of(NEAREST_BRIDGE).getBytes());
    frame.writeBytes(MacAddress.of(source.map(Mac::value).orElse(NO_SOURCE)).getBytes());
    frame.writeShort(LLDP);
    writeTlv(frame, CHASSIS_ID, LOCALLY_ASSIGNED + dpid);
    writeTlv(frame, PORT_ID, LOCALLY_ASSIGNED + port);
    writeTlv(frame, TIME_TO_LIVE, FIVE_SECONDS);
    writeTlv(frame, PORT_DESCRIPTION, round + " " + seal);
    writeTlv(frame, END, "");
    return ByteBufUtil.getBytes(frame);
  }

  Optional<Probe> decode(byte[] frame) {
    Probe claimed;
    try {
      Dpid dpid = Dpid.of(hex(frame, DPID_AT, 16));
      claimed =
          Probe.of(SwitchPort.of(dpid, (int) hex(frame, PORT_AT, 8)), hex(frame, ROUND_AT, 16));
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      return Optional.empty();
    }
    byte[] genuine = encode(claimed, Optional.empty());
    boolean same =
        frame.length >= genuine.length
            && MessageDigest.isEqual(
                Arrays.copyOfRange(genuine, ADDRESSES, genuine.length),
                Arrays.copyOfRange(frame, ADDRESSES, genuine.length));
    return same ? Optional.of(claimed) : Optional.empty();
  }

  private static long hex(byte[] frame, int at, int digits) {
    return Long.parseUnsignedLong(new String(frame, at, digits, StandardCharsets.US_ASCII), 16);
  }

  private static void writeTlv(ByteBuf frame, int type, String value) {
    frame.writeShort(type << 9 | value.length());
    frame.writeCharSequence(value, StandardCharsets.US_ASCII);
  }
}
