package org.sidestep.engine.apps;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.EdgeRule;
import org.sidestep.engine.model.EdgeRule.Verdict;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;

/**
 * Decides how edge ports honour a packet request. The packets go to the controller alone, as they
 * would without Sidestep, and ahead of any denial. But ARP and neighbour discovery are only copied,
 * so that hosts find each other while the controller is down.
 */
final class PacketRequests {
  private static final int TRAP = Acl.HIGHEST + 1;
  private static final int COPY = TRAP + 1;

  /** The solicitations, advertisements and redirects of IPv6 neighbour discovery. */
  private static final ImmutableList<Match> NDP =
      ImmutableList.of(ndp(133), ndp(134), ndp(135), ndp(136), ndp(137));

  private static final ImmutableList<Match> COPIED =
      ImmutableList.<Match>builder().add(type(Protocols.ARP)).addAll(NDP).build();

  /** The controller gets all of these, whoever asks. */
  private static final ImmutableList<Match> ALWAYS_SENT =
      ImmutableList.of(
          type(Protocols.LLDP), type(Protocols.BDDP), type(Protocols.ARP), ndp(135), ndp(136));

  private PacketRequests() {}

  /** None for a request that is refused, or that is for packets which nothing forwards. */
  static List<EdgeRule> rules(AppRule request) {
    Match wanted = request.match();
    if (request.kind() != AppRule.Kind.PACKET_REQUEST
        || request.obstacle().isPresent()
        || takesAllIp(wanted)
        || type(Protocols.LLDP).covers(wanted)
        || type(Protocols.BDDP).covers(wanted)) {
      return List.of();
    }
    List<EdgeRule> rules = new ArrayList<>();
    for (Match copied : COPIED) {
      wanted
          .intersection(copied)
          .ifPresent(both -> rules.add(EdgeRule.of(COPY, both, Verdict.COPY)));
    }
    if (COPIED.stream().noneMatch(copied -> copied.covers(wanted))) {
      rules.add(EdgeRule.of(TRAP, wanted, Verdict.TRAP));
    }
    return rules;
  }

  /** Why a request gets too few packets, or keeps too many from Sidestep. */
  static Optional<String> problem(AppRule request) {
    if (request.kind() != AppRule.Kind.PACKET_REQUEST) {
      return Optional.empty();
    }
    Match wanted = request.match();
    String name = "the packet request of " + request.owner() + " for " + wanted;
    if (Flows.outranksPorts(request.priority())) {
      return takesAllIp(wanted) || COPIED.stream().anyMatch(wanted::overlaps)
          ? Optional.of(name + " outranks Sidestep's rules, so those packets are not forwarded")
          : Optional.empty();
    } else if (ALWAYS_SENT.stream().anyMatch(sent -> sent.covers(wanted))) {
      return Optional.empty();
    } else if (request.obstacle().isPresent()) {
      return Optional.of(
          name + " is not honoured: Sidestep cannot match " + request.obstacle().get());
    }
    return takesAllIp(wanted)
        ? Optional.of(name + " is not honoured: it would send all traffic to the controller")
        : Optional.empty();
  }

  /** Whether a request of any priority asks for some of IPv6 neighbour discovery. */
  static boolean asksForNdp(AppRule request) {
    return EnumSet.of(AppRule.Kind.PACKET_REQUEST, AppRule.Kind.TABLE_MISS_REQUEST)
            .contains(request.kind())
        && NDP.stream().anyMatch(request.match()::overlaps);
  }

  private static boolean takesAllIp(Match wanted) {
    Match untagged = Match.of(Field.NO_VLAN, 0);
    return wanted.covers(untagged.and(Field.ETH_TYPE, Protocols.IPV4))
        || wanted.covers(untagged.and(Field.ETH_TYPE, Protocols.IPV6));
  }

  private static Match type(int ethType) {
    return Match.of(Field.ETH_TYPE, ethType);
  }

  private static Match ndp(int icmpType) {
    return type(Protocols.IPV6)
        .and(Field.IP_PROTO, Protocols.ICMPV6)
        .and(Field.ICMPV6_TYPE, icmpType);
  }
}
