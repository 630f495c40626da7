package org.sidestep.engine.rules;

import com.google.common.net.InetAddresses;

/** A field that a flow can match. Each follows its OpenFlow prerequisites. */
public enum Field {
  IN_PORT,
  METADATA,
  ETH_DST,
  ETH_SRC,
  ETH_TYPE,
  /** The VID of the outer tag, from 0 to 4095. It never matches an untagged packet. */
  VLAN_VID,
  /**
   * The priority bits of the outer tag. It never matches an untagged packet: where no VID is
   * matched beside it, a host adds OpenFlow's "any VID" prerequisite.
   */
  VLAN_PCP,
  /** Matches packets without a VLAN tag. Its value is always 0. */
  NO_VLAN,
  /** Matches packets with any VLAN tag, and stands without VID and PCP. Its value is always 0. */
  ANY_VLAN,
  /** The outer label. */
  MPLS_LABEL,
  IP_DSCP,
  IP_PROTO,
  /** An address as an unsigned number. Its mask, like those of IPv6, is always a prefix. */
  IPV4_SRC,
  IPV4_DST,
  /** The first half of an address. A host joins it with the second into one OpenFlow field. */
  IPV6_SRC_HIGH,
  IPV6_SRC_LOW,
  IPV6_DST_HIGH,
  IPV6_DST_LOW,
  ICMPV6_TYPE,
  /** The TCP or the UDP source port, as the {@link #IP_PROTO} beside it says. */
  L4_SRC,
  /** The TCP or the UDP destination port, as the {@link #IP_PROTO} beside it says. */
  L4_DST;

  /** Whether a flow may match only some of its bits. */
  public boolean isMaskable() {
    return bits() != 0;
  }

  /** Whether it is an IP address, or half of one. */
  public boolean isAddress() {
    return compareTo(IPV4_SRC) >= 0 && compareTo(IPV6_DST_LOW) <= 0;
  }

  /** All the bits of a maskable field. */
  long bits() {
    switch (this) {
      case ETH_DST:
      case ETH_SRC:
        return 0xffff_ffff_ffffL;
      case L4_SRC:
      case L4_DST:
        return 0xffff;
      case IPV4_SRC:
      case IPV4_DST:
        return 0xffff_ffffL;
      default:
        return isAddress() ? -1 : 0;
    }
  }

  String format(long value) {
    switch (this) {
      case ETH_DST:
      case ETH_SRC:
        return String.format("%012x", value).replaceAll("(..)(?!$)", "$1:");
      case METADATA:
      case ETH_TYPE:
        return "0x" + Long.toHexString(value);
      case IPV4_SRC:
      case IPV4_DST:
        return InetAddresses.fromInteger((int) value).getHostAddress();
      default:
        return isAddress() ? "0x" + Long.toHexString(value) : Long.toString(value);
    }
  }
}
