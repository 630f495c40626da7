package org.sidestep.engine.rules;

import java.util.Locale;
import org.sidestep.engine.model.Mac;

/** A field that a flow can match, always exactly. Each follows its OpenFlow prerequisites. */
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
  ICMPV6_TYPE;

  String format(long value) {
    String name = name().toLowerCase(Locale.ROOT) + "=";
    switch (this) {
      case ETH_DST:
      case ETH_SRC:
        return name + Mac.of(value);
      case METADATA:
      case ETH_TYPE:
        return name + "0x" + Long.toHexString(value);
      default:
        return name + value;
    }
  }
}
