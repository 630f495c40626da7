package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Ints;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** An IPv4 or IPv6 prefix. An address is a prefix of full length. */
@AutoValue
public abstract class IpPrefix {
  public abstract boolean isV6();

  /** The first 64 bits. An IPv4 address fills their upper half. */
  public abstract long high();

  public abstract long low();

  public abstract int length();

  /**
   * Reads {@code 10.0.0.0/24}, {@code fd00::/64} or a bare address. Refuses bits beyond the length.
   */
  public static IpPrefix parse(String text) {
    List<String> parts = Splitter.on('/').limit(2).splitToList(text.strip());
    if (!parts.get(0).matches("[0-9a-fA-F:.]+") || !InetAddresses.isInetAddress(parts.get(0))) {
      throw new InvalidInputException(
          "'" + text + "' is not an IP prefix; write it as 10.0.0.0/24, 10.0.0.1 or fd00::/64");
    }
    byte[] bytes = InetAddresses.forString(parts.get(0)).getAddress();
    int bits = bytes.length * Byte.SIZE;
    Integer length = parts.size() == 1 ? Integer.valueOf(bits) : Ints.tryParse(parts.get(1));
    if (length == null || length < 0 || length > bits) {
      throw new InvalidInputException(
          "the length of prefix '" + text + "' must be from 0 to " + bits);
    }
    ByteBuffer padded = ByteBuffer.wrap(Arrays.copyOf(bytes, 16));
    IpPrefix address =
        new AutoValue_IpPrefix(bits > 32, padded.getLong(0), padded.getLong(8), bits);
    IpPrefix prefix = address.cutTo(length);
    if (prefix.high() != address.high() || prefix.low() != address.low()) {
      throw new InvalidInputException(
          "'"
              + text
              + "' has bits set beyond its length; write "
              + prefix
              + " for the network, or "
              + address
              + " for the host");
    }
    return prefix;
  }

  /** Every address of one version. */
  public static IpPrefix all(boolean v6) {
    return new AutoValue_IpPrefix(v6, 0, 0, 0);
  }

  public final long highMask() {
    return mask(length());
  }

  public final long lowMask() {
    return mask(length() - Long.SIZE);
  }

  public final boolean contains(IpPrefix other) {
    return isV6() == other.isV6()
        && length() <= other.length()
        && (other.high() & highMask()) == high()
        && (other.low() & lowMask()) == low();
  }

  /** The address in this prefix that takes its free bits from these. */
  public final IpPrefix address(long highBits, long lowBits) {
    IpPrefix filled =
        new AutoValue_IpPrefix(
            isV6(), high() | (highBits & ~highMask()), low() | (lowBits & ~lowMask()), 0);
    return filled.cutTo(isV6() ? 128 : 32);
  }

  private IpPrefix cutTo(int bits) {
    return new AutoValue_IpPrefix(
        isV6(), high() & mask(bits), low() & mask(bits - Long.SIZE), bits);
  }

  private static long mask(int bits) {
    return bits <= 0 ? 0 : -1L << Math.max(0, Long.SIZE - bits);
  }

  @Override
  public final String toString() {
    byte[] bytes = ByteBuffer.allocate(16).putLong(high()).putLong(low()).array();
    try {
      InetAddress address =
          isV6()
              ? Inet6Address.getByAddress(null, bytes, null)
              : InetAddress.getByAddress(Arrays.copyOf(bytes, 4));
      return InetAddresses.toAddrString(address) + "/" + length();
    } catch (UnknownHostException e) {
      throw new AssertionError("4 or 16 bytes are an address", e);
    }
  }
}
