package org.sidestep.engine.rules;

import org.sidestep.engine.model.Mac;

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
  IP_PROTO,
  ICMPV6_TYPE,
  /** The TCP or the UDP source port, as the {@link #IP_PROTO} beside it says. */
  L4_SRC,
  /** The TCP or the UDP destination port, as the {@link #IP_PROTO} beside it says. */
  L4_DST;

  /** Whether a flow may match only some of its bits. */
  public boolean isMaskable() {
    return bits() != 0;
  }

  /** All the bits of a maskable field. */
  long bits() {
    switch (this) {
      case ETH_DST:
      case ETH_SRC:
        return Mac.broadcast().value();
      case L4_SRC:
      case L4_DST:
        return 0xffff;
      default:
        return 0;
    }
  }

  String format(long value) {
    switch (this) {
      case ETH_DST:
      case ETH_SRC:
        return Mac.of(value).toString();
      case METADATA:
      case ETH_TYPE:
        return "0x" + Long.toHexString(value);
      default:
        return Long.toString(value);
    }
  }
}
