package org.sidestep.embedded;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.Lldp;

/**
 * Writes probes as LLDP frames, and reads back only those that it wrote. The chassis and port ids
 * are hexadecimal text; the port description holds the round and an HMAC of all three.
 */
final class ProbeCodec {
  private static final int ADDRESSES = 12;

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
    return Lldp.frame(probe.from(), source, round + " " + seal);
  }

  Optional<Probe> decode(byte[] frame) {
    Probe claimed;
    try {
      Dpid dpid = Dpid.of(hex(frame, Lldp.DPID_AT, 16));
      claimed =
          Probe.of(
              SwitchPort.of(dpid, (int) hex(frame, Lldp.PORT_AT, 8)),
              hex(frame, Lldp.DESCRIPTION_AT, 16));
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
}
