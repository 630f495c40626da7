package org.sidestep.engine.verify;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Protocols;

/**
 * Holds what one switch does to one packet to the limits of Open vSwitch's kernel datapath, which
 * are stricter than those of its userspace datapath.
 *
 * <p>Open vSwitch does not pass actions on one by one. Before an output, and before the push of a
 * first label, it commits the net change since the last commit: to the labels first, and then to
 * the tags ({@code commit_odp_actions} in {@code lib/odp-util.c}). The kernel refuses the whole
 * list if it pushes or pops a label under a tag, or pushes one onto an ethertype that it does not
 * know ({@code __ovs_nla_copy_actions} in {@code flow_netlink.c}). It may set a label under a tag.
 */
final class Datapath {
  private static final int MAX_LABELS = 3;
  private static final int RARP = 0x8035;
  private static final Set<Integer> CAN_BE_LABELLED =
      Set.of(Protocols.IPV4, Protocols.IPV6, Protocols.ARP, RARP);

  private Packet committed;
  private @Nullable String refusal;

  Datapath(Packet arrived) {
    committed = arrived;
  }

  /** The packet after an action that edits it. */
  Packet edit(Packet packet, Action action) {
    if (action.type() == Action.Type.PUSH_MPLS) {
      if (packet.labels().isEmpty()) {
        commit(packet);
      } else if (packet.labels().size() >= MAX_LABELS) {
        refuse("Open vSwitch takes at most " + MAX_LABELS + " labels");
      }
    }
    return packet.edited(action);
  }

  /** Takes note that the packet is sent in this form. */
  void commit(Packet packet) {
    List<Integer> before = committed.labels();
    List<Integer> after = packet.labels();
    if (before.size() != after.size() || !inner(before).equals(inner(after))) {
      if (!committed.tags().isEmpty()) {
        refuse("the kernel datapath cannot push or pop a label on a packet that came with a tag");
      } else if (before.isEmpty() && !CAN_BE_LABELLED.contains(packet.transport().ethType())) {
        refuse("the kernel datapath can push a label only onto IP and ARP");
      }
    }
    committed = packet;
  }

  void refuse(String reason) {
    if (refusal == null) {
      refusal = reason;
    }
  }

  /** Why no copy of the packet leaves the switch, whatever its rules say. */
  Optional<String> refusal() {
    return Optional.ofNullable(refusal);
  }

  private static List<Integer> inner(List<Integer> labels) {
    return labels.isEmpty() ? labels : labels.subList(1, labels.size());
  }
}
