package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import java.util.OptionalInt;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Protocols;

/** The headers above Ethernet that tell one flow from another. */
@AutoValue
public abstract class Transport {
  public abstract int ethType();

  /** Counts only for IPv4 and IPv6, as do the addresses and the DSCP. */
  public abstract int protocol();

  /** The ports count only for TCP and UDP. For ICMPv6, the low byte of this one is the type. */
  public abstract int sourcePort();

  public abstract int destinationPort();

  public abstract IpPrefix sourceAddress();

  public abstract IpPrefix destinationAddress();

  public abstract int dscp();

  /** Between addresses of all zeros. */
  public static Transport of(int ethType, int protocol, int sourcePort, int destinationPort) {
    IpPrefix zeros = IpPrefix.all(ethType == Protocols.IPV6);
    return new AutoValue_Transport(ethType, protocol, sourcePort, destinationPort, zeros, zeros, 0);
  }

  /** UDP over IPv4, from port 0 to port 0. */
  public static Transport udp() {
    return of(Protocols.IPV4, Protocols.UDP, 0, 0);
  }

  public static Transport arp() {
    return of(Protocols.ARP, 0, 0, 0);
  }

  public final Transport between(IpPrefix source, IpPrefix destination, int dscp) {
    return new AutoValue_Transport(
        ethType(), protocol(), sourcePort(), destinationPort(), source, destination, dscp);
  }

  public final boolean isIp() {
    return ethType() == Protocols.IPV4 || ethType() == Protocols.IPV6;
  }

  public final OptionalInt icmpv6Type() {
    return ethType() == Protocols.IPV6 && protocol() == Protocols.ICMPV6
        ? OptionalInt.of(sourcePort() & 0xff)
        : OptionalInt.empty();
  }

  final Transport typed(int ethType) {
    return of(ethType, protocol(), sourcePort(), destinationPort())
        .between(sourceAddress(), destinationAddress(), dscp());
  }

  final long header(Field field) {
    boolean ip = isIp();
    boolean ports = ip && (protocol() == Protocols.TCP || protocol() == Protocols.UDP);
    switch (field) {
      case ETH_TYPE:
        return ethType();
      case IP_PROTO:
        return ip ? protocol() : Packet.ABSENT;
      case IP_DSCP:
        return ip ? dscp() : Packet.ABSENT;
      case IPV4_SRC:
        return sourceAddress().high() >>> Integer.SIZE;
      case IPV4_DST:
        return destinationAddress().high() >>> Integer.SIZE;
      case IPV6_SRC_HIGH:
        return sourceAddress().high();
      case IPV6_SRC_LOW:
        return sourceAddress().low();
      case IPV6_DST_HIGH:
        return destinationAddress().high();
      case IPV6_DST_LOW:
        return destinationAddress().low();
      case ICMPV6_TYPE:
        return icmpv6Type().orElse((int) Packet.ABSENT);
      case L4_SRC:
        return ports ? sourcePort() : Packet.ABSENT;
      case L4_DST:
        return ports ? destinationPort() : Packet.ABSENT;
      default:
        return Packet.ABSENT;
    }
  }

  @Override
  public final String toString() {
    if (header(Field.IP_PROTO) == Packet.ABSENT) {
      return ethType() == Protocols.ARP ? "arp" : "ethertype 0x" + Integer.toHexString(ethType());
    }
    String version = ethType() == Protocols.IPV6 ? "6" : "";
    if (header(Field.L4_SRC) == Packet.ABSENT) {
      return "ip" + version + " protocol " + protocol();
    }
    return (protocol() == Protocols.TCP ? "tcp" : "udp")
        + version
        + " "
        + sourcePort()
        + ">"
        + destinationPort();
  }
}
