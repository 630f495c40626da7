package org.sidestep.engine.probe;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Protocols;

/**
 * Writes the probes that test for loops and silent links, and reads back only those that it wrote.
 *
 * <p>A probe is a broadcast of the BDDP ethertype, which bridges pass, unlike LLDP. ONOS parses
 * BDDP as LLDP, so the body has that form: locally assigned chassis and port ids, from which ONOS
 * makes no link, and a port description, without which it logs a warning. The description holds the
 * time, and an HMAC of all that precedes it.
 */
public final class LoopProbeCodec {
  private static final int DPID_AT = 17;
  private static final int PORT_AT = 28;
  private static final int TIME_AT = 38;
  private static final int SEAL_AT = 46;
  private static final int SEAL_BYTES = 16;

  /** It ends with an empty TLV. */
  private static final int LENGTH = SEAL_AT + SEAL_BYTES + Short.BYTES;

  private static final int CHASSIS_ID = 1;
  private static final int PORT_ID = 2;
  private static final int TIME_TO_LIVE = 3;
  private static final int PORT_DESCRIPTION = 4;
  private static final byte LOCALLY_ASSIGNED = 7;
  private static final long LOCAL_UNICAST = 0x0600_0000_0000L;

  private final HashFunction hmac;

  /** Draws a key that never leaves this object. */
  public LoopProbeCodec() {
    byte[] key = new byte[32];
    new SecureRandom().nextBytes(key);
    hmac = Hashing.hmacSha256(key);
  }

  /** Each port has a source address of its own, so that no bridge sees one address move. */
  public byte[] encode(LoopProbe probe) {
    SwitchPort from = probe.from();
    long hash =
        Hashing.sipHash24()
            .newHasher()
            .putLong(from.dpid().value())
            .putInt(from.port())
            .hash()
            .asLong();
    return encode(probe, Mac.of(LOCAL_UNICAST | (hash >>> 24)));
  }

  /** The same from a given address, which the bridges that it crosses then learn. */
  public byte[] encode(LoopProbe probe, Mac source) {
    ByteBuffer frame = ByteBuffer.allocate(LENGTH);
    Frames.put(Frames.put(frame, Mac.broadcast()), source);
    frame.putShort((short) Protocols.BDDP);
    frame.putShort(tlv(CHASSIS_ID, 1 + Long.BYTES)).put(LOCALLY_ASSIGNED);
    frame.putLong(probe.from().dpid().value());
    frame.putShort(tlv(PORT_ID, 1 + Integer.BYTES)).put(LOCALLY_ASSIGNED);
    frame.putInt(probe.from().port());
    frame.putShort(tlv(TIME_TO_LIVE, Short.BYTES)).putShort((short) 0);
    frame.putShort(tlv(PORT_DESCRIPTION, Long.BYTES + SEAL_BYTES));
    frame.putLong(probe.sent().toMillis());
    return frame.put(seal(frame.array())).array();
  }

  /** The same as an {@linkplain PacketIn#isEcho(byte[]) echo}. */
  public byte[] encodeEcho(LoopProbe probe) {
    return Frames.put(ByteBuffer.wrap(encode(probe)), PacketIn.CONTROLLER).array();
  }

  /** Empty for any frame that is not one of this codec's probes. */
  public Optional<LoopProbe> decode(ByteBuffer frame) {
    if (frame.remaining() < LENGTH) {
      return Optional.empty();
    }
    byte[] bytes = new byte[LENGTH];
    frame.duplicate().get(bytes);
    byte[] claimed = Arrays.copyOfRange(bytes, SEAL_AT, SEAL_AT + SEAL_BYTES);
    if (!MessageDigest.isEqual(seal(bytes), claimed)) {
      return Optional.empty();
    }
    ByteBuffer fields = ByteBuffer.wrap(bytes);
    SwitchPort from = SwitchPort.of(Dpid.of(fields.getLong(DPID_AT)), fields.getInt(PORT_AT));
    return Optional.of(LoopProbe.of(from, Duration.ofMillis(fields.getLong(TIME_AT))));
  }

  private byte[] seal(byte[] frame) {
    return Arrays.copyOf(
        hmac.hashBytes(frame, Frames.TYPE_AT, SEAL_AT - Frames.TYPE_AT).asBytes(), SEAL_BYTES);
  }

  private static short tlv(int type, int length) {
    return (short) (type << 9 | length);
  }
}
