package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Protocols;

/** The headers above Ethernet that tell one flow from another. */
@AutoValue
public abstract class Transport {
  public abstract int ethType();

  /** Counts only for IPv4 and IPv6. */
  public abstract int protocol();

  /** The ports count only for TCP and UDP. */
  public abstract int sourcePort();

  public abstract int destinationPort();

  public static Transport of(int ethType, int protocol, int sourcePort, int destinationPort) {
    return new AutoValue_Transport(ethType, protocol, sourcePort, destinationPort);
  }

  /** UDP over IPv4, from port 0 to port 0. */
  public static Transport udp() {
    return of(Protocols.IPV4, Protocols.UDP, 0, 0);
  }

  public static Transport arp() {
    return of(Protocols.ARP, 0, 0, 0);
  }

  final long header(Field field) {
    boolean ip = ethType() == Protocols.IPV4 || ethType() == Protocols.IPV6;
    boolean ports = ip && (protocol() == Protocols.TCP || protocol() == Protocols.UDP);
    switch (field) {
      case ETH_TYPE:
        return ethType();
      case IP_PROTO:
        return ip ? protocol() : Packet.ABSENT;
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
