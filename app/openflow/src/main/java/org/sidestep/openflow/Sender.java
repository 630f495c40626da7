package org.sidestep.openflow;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.net.InetAddresses;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Mac;

/** What an Ethernet frame tells of the host that sent it. */
@AutoValue
public abstract class Sender {
  private static final int ETHERNET_HEADER = 14;
  private static final ImmutableSet<Integer> VLAN_TYPES = ImmutableSet.of(0x8100, 0x88a8, 0x9100);
  private static final int ARP = 0x0806;
  private static final int IPV4 = 0x0800;
  private static final int IPV6 = 0x86dd;
  private static final int ARP_LENGTH = 28;
  private static final int IPV6_HEADER = 40;
  private static final int ICMPV6 = 58;
  private static final int NDP_LENGTH = 24;
  private static final int NDP_HOP_LIMIT = 255;
  private static final int ROUTER_SOLICITATION = 133;
  private static final int SOLICITATION = 135;
  private static final int ADVERTISEMENT = 136;

  public abstract Mac mac();

  /** The addresses that it claims by ARP or NDP. Other packets may be passing through a router. */
  public abstract ImmutableList<String> addresses();

  public static Sender of(Mac mac, List<String> addresses) {
    return new AutoValue_Sender(mac, ImmutableList.copyOf(addresses));
  }

  /** Empty if the frame has no source that a station could own. */
  public static Optional<Sender> read(byte[] bytes) {
    if (bytes.length < ETHERNET_HEADER) {
      return Optional.empty();
    }
    ByteBuf frame = Unpooled.wrappedBuffer(bytes);
    Mac mac = macAt(frame, 6);
    int type = readType(frame);
    List<String> addresses = new ArrayList<>();
    if (type == ARP) {
      readArp(frame.slice(), mac, addresses);
    } else if (type == IPV6) {
      readNdp(frame.slice(), addresses);
    }
    return mac.isStation() ? Optional.of(of(mac, addresses)) : Optional.empty();
  }

  /** Whether a frame is a solicitation or an advertisement, of a neighbour or of a router. */
  public static boolean isNdp(byte[] bytes) {
    ByteBuf frame = Unpooled.wrappedBuffer(bytes);
    if (bytes.length < ETHERNET_HEADER || readType(frame) != IPV6) {
      return false;
    }
    int type = icmpType(frame.slice());
    return type >= ROUTER_SOLICITATION && type <= ADVERTISEMENT;
  }

  /** Reads up to the payload, past any tags. */
  private static int readType(ByteBuf frame) {
    int type = frame.skipBytes(12).readUnsignedShort();
    while (VLAN_TYPES.contains(type) && frame.isReadable(4)) {
      type = frame.skipBytes(2).readUnsignedShort();
    }
    return type;
  }

  /** Zero, which is no type, unless the packet is ICMPv6. */
  private static int icmpType(ByteBuf ip) {
    return ip.isReadable(IPV6_HEADER + 1) && ip.getUnsignedByte(6) == ICMPV6
        ? ip.getUnsignedByte(IPV6_HEADER)
        : 0;
  }

  private static void readArp(ByteBuf arp, Mac source, List<String> addresses) {
    if (arp.isReadable(ARP_LENGTH)
        && arp.getUnsignedShort(2) == IPV4
        && arp.getByte(4) == 6
        && arp.getByte(5) == 4
        && macAt(arp, 8).equals(source)) {
      addAddress(arp, 14, 4, addresses);
    }
  }

  private static void readNdp(ByteBuf ip, List<String> addresses) {
    if (!ip.isReadable(IPV6_HEADER + NDP_LENGTH) || ip.getUnsignedByte(7) != NDP_HOP_LIMIT) {
      return;
    }
    int type = icmpType(ip);
    if (type == SOLICITATION || type == ADVERTISEMENT) {
      addAddress(ip, 8, 16, addresses);
    }
    if (type == ADVERTISEMENT) {
      addAddress(ip, IPV6_HEADER + 8, 16, addresses);
    }
  }

  private static void addAddress(ByteBuf packet, int at, int length, List<String> addresses) {
    InetAddress address;
    try {
      address = InetAddress.getByAddress(ByteBufUtil.getBytes(packet, at, length));
    } catch (UnknownHostException e) {
      throw new AssertionError("an address has 4 or 16 bytes", e);
    }
    String text = InetAddresses.toAddrString(address);
    if (!address.isAnyLocalAddress()
        && !address.isMulticastAddress()
        && !InetAddresses.isMaximum(address)
        && !addresses.contains(text)) {
      addresses.add(text);
    }
  }

  private static Mac macAt(ByteBuf frame, int at) {
    return Mac.of((long) frame.getUnsignedShort(at) << 32 | frame.getUnsignedInt(at + 2));
  }
}
