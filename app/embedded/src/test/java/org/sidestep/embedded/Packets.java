package org.sidestep.embedded;

import com.google.common.net.InetAddresses;
import com.google.common.primitives.Bytes;
import io.netty.buffer.ByteBufUtil;
import org.projectfloodlight.openflow.types.MacAddress;

/** Frames as hosts send them. */
final class Packets {
  private Packets() {}

  static byte[] hex(String text) {
    return ByteBufUtil.decodeHexDump(text.replace(" ", ""));
  }

  static byte[] ethernet(long source, String tagsAndType, byte[]... payload) {
    return Bytes.concat(hex("ffffffffffff"), mac(source), hex(tagsAndType), Bytes.concat(payload));
  }

  static byte[] arp(long source, String address) {
    return ethernet(source, "0806", arpBody(source, address));
  }

  static byte[] arpBody(long sender, String address) {
    return Bytes.concat(
        hex("0001 0800 06 04 0001"), mac(sender), ip(address), mac(0), ip("10.9.9.9"));
  }

  static byte[] ndp(long source, int type, int hopLimit, String from, String target) {
    return ethernet(
        source,
        "86dd",
        hex(String.format("60000000 0018 3a %02x", hopLimit)),
        ip(from),
        ip("ff02::1"),
        hex(String.format("%02x 00 0000 00000000", type)),
        ip(target));
  }

  private static byte[] mac(long value) {
    return MacAddress.of(value).getBytes();
  }

  private static byte[] ip(String address) {
    return InetAddresses.forString(address).getAddress();
  }
}
