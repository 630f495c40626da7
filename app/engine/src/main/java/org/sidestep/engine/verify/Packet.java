package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;

/** The headers that rules can see. */
@AutoValue
public abstract class Packet {
  /** A source address for packets from an edge port rather than from a known host. */
  public static final Mac ANONYMOUS = Mac.of(0x0200_0000_0000L);

  /** The value of a field that the packet lacks. No flow matches it. */
  static final long ABSENT = -1;

  public abstract Mac source();

  public abstract Mac destination();

  /** Outermost first. */
  public abstract ImmutableList<VlanTag> tags();

  public abstract Transport transport();

  public static Packet of(Mac source, Mac destination, List<VlanTag> tags, Transport transport) {
    return new AutoValue_Packet(source, destination, ImmutableList.copyOf(tags), transport);
  }

  /** An ARP request if it is broadcast, else {@link Transport#udp}. */
  public static Packet of(Mac source, Mac destination, List<VlanTag> tags) {
    return of(
        source,
        destination,
        tags,
        destination.equals(Mac.broadcast()) ? Transport.arp() : Transport.udp());
  }

  final long header(Field field) {
    switch (field) {
      case ETH_SRC:
        return source().value();
      case ETH_DST:
        return destination().value();
      case VLAN_VID:
        return tags().isEmpty() ? ABSENT : tags().get(0).vid();
      case VLAN_PCP:
        return tags().isEmpty() ? ABSENT : tags().get(0).pcp();
      default:
        return transport().header(field);
    }
  }

  /**
   * The packet after an action that edits its tags. As in Open vSwitch, a set adds a missing tag.
   */
  final Packet edited(Action action) {
    VlanTag outer = tags().isEmpty() ? VlanTag.of(0, 0) : tags().get(0);
    List<VlanTag> inner = tags().subList(Math.min(1, tags().size()), tags().size());
    switch (action.type()) {
      case POP_VLAN:
        return of(source(), destination(), inner, transport());
      case PUSH_VLAN:
        return tagged(outer, tags());
      case SET_VLAN_VID:
        return tagged(VlanTag.of(action.argument(), outer.pcp()), inner);
      case SET_VLAN_PCP:
        return tagged(VlanTag.of(outer.vid(), action.argument()), inner);
      default:
        throw new IllegalArgumentException(action + " edits no header");
    }
  }

  private Packet tagged(VlanTag outer, List<VlanTag> inner) {
    return of(
        source(),
        destination(),
        ImmutableList.<VlanTag>builder().add(outer).addAll(inner).build(),
        transport());
  }
}
