package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Protocols;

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

  /** MPLS labels, outermost first. They lie beneath the tags. */
  public abstract ImmutableList<Integer> labels();

  public abstract Transport transport();

  public static Packet of(Mac source, Mac destination, List<VlanTag> tags, Transport transport) {
    return new AutoValue_Packet(
        source, destination, ImmutableList.copyOf(tags), ImmutableList.of(), transport);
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
      case NO_VLAN:
        return tags().isEmpty() ? 0 : ABSENT;
      case ANY_VLAN:
        return tags().isEmpty() ? ABSENT : 0;
      case MPLS_LABEL:
        return labels().isEmpty() ? ABSENT : labels().get(0);
      case ETH_TYPE:
        return labels().isEmpty() ? transport().ethType() : Protocols.MPLS;
      default:
        return labels().isEmpty() ? transport().header(field) : ABSENT;
    }
  }

  final Packet between(Mac source, Mac destination) {
    return new AutoValue_Packet(source, destination, tags(), labels(), transport());
  }

  static boolean isEditedBy(Action action) {
    switch (action.type()) {
      case POP_VLAN:
      case POP_MPLS:
      case PUSH_MPLS:
      case PUSH_VLAN:
      case SET_VLAN_VID:
      case SET_VLAN_PCP:
      case SET_MPLS_LABEL:
        return true;
      default:
        return false;
    }
  }

  /**
   * The packet after an action that edits its tags or labels. As in Open vSwitch, a set adds a
   * missing tag.
   */
  final Packet edited(Action action) {
    VlanTag outer = tags().isEmpty() ? VlanTag.of(0, 0) : tags().get(0);
    List<VlanTag> inner = tags().subList(Math.min(1, tags().size()), tags().size());
    switch (action.type()) {
      case POP_VLAN:
        return new AutoValue_Packet(
            source(), destination(), ImmutableList.copyOf(inner), labels(), transport());
      case PUSH_MPLS:
        return labelled(Iterables.getFirst(labels(), 0), labels());
      case SET_MPLS_LABEL:
        return labels().isEmpty()
            ? this
            : labelled(action.argument(), labels().subList(1, labels().size()));
      case POP_MPLS:
        return labels().isEmpty() ? this : unlabelled(action.argument());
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

  final Packet labelled(int outer, List<Integer> inner) {
    return new AutoValue_Packet(
        source(),
        destination(),
        tags(),
        ImmutableList.<Integer>builder().add(outer).addAll(inner).build(),
        transport());
  }

  /** A pop that names the wrong ethertype ruins what lies beneath. */
  private Packet unlabelled(int ethType) {
    boolean right = ethType == (labels().size() > 1 ? Protocols.MPLS : transport().ethType());
    return new AutoValue_Packet(
        source(),
        destination(),
        tags(),
        labels().subList(1, labels().size()),
        right ? transport() : transport().typed(0));
  }

  private Packet tagged(VlanTag outer, List<VlanTag> inner) {
    return new AutoValue_Packet(
        source(),
        destination(),
        ImmutableList.<VlanTag>builder().add(outer).addAll(inner).build(),
        labels(),
        transport());
  }
}
