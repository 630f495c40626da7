package org.sidestep.onos.dataplane;

import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.onlab.packet.IpPrefix;
import org.onlab.packet.VlanId;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.EthCriterion;
import org.onosproject.net.flow.criteria.EthTypeCriterion;
import org.onosproject.net.flow.criteria.IPCriterion;
import org.onosproject.net.flow.criteria.IPDscpCriterion;
import org.onosproject.net.flow.criteria.IPProtocolCriterion;
import org.onosproject.net.flow.criteria.Icmpv6TypeCriterion;
import org.onosproject.net.flow.criteria.PortCriterion;
import org.onosproject.net.flow.criteria.TcpPortCriterion;
import org.onosproject.net.flow.criteria.UdpPortCriterion;
import org.onosproject.net.flow.criteria.VlanIdCriterion;
import org.sidestep.engine.apps.AppRule;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;

/** The selectors of other applications as the engine's matches. */
final class Selectors {
  private Selectors() {}

  /**
   * Starts a rule with as much of a selector as can be expressed, and with the rest as its
   * obstacle. A criterion without its OpenFlow prerequisite is one, as a switch would refuse it.
   */
  static AppRule.Builder rule(TrafficSelector selector) {
    // In the order of their types, each criterion comes after its prerequisites.
    List<Criterion> criteria =
        selector.criteria().stream()
            .sorted(Comparator.comparing(Criterion::type))
            .collect(Collectors.toList());
    AppRule.Builder rule = AppRule.builder();
    Match match = Match.any();
    for (Criterion criterion : criteria) {
      Optional<Match> narrowed = part(criterion, match).flatMap(match::intersection);
      match = narrowed.orElse(match);
      if (narrowed.isEmpty() || isLogicalPort(criterion)) {
        rule.obstacle(criterion.toString());
      }
    }
    return rule.match(match);
  }

  private static boolean isLogicalPort(Criterion criterion) {
    return criterion instanceof PortCriterion
        && !SwitchPort.isUsable(((PortCriterion) criterion).port().toLong());
  }

  private static Optional<Match> part(Criterion criterion, Match before) {
    long type = before.value(Field.ETH_TYPE);
    long protocol = before.value(Field.IP_PROTO);
    boolean isIp = type == Protocols.IPV4 || type == Protocols.IPV6;
    switch (criterion.type()) {
      case IN_PORT:
        return Optional.of(Match.of(Field.IN_PORT, ((PortCriterion) criterion).port().toLong()));
      case ETH_DST:
      case ETH_DST_MASKED:
        return Optional.of(mac(Field.ETH_DST, (EthCriterion) criterion));
      case ETH_SRC:
      case ETH_SRC_MASKED:
        return Optional.of(mac(Field.ETH_SRC, (EthCriterion) criterion));
      case ETH_TYPE:
        short ethType = ((EthTypeCriterion) criterion).ethType().toShort();
        return Optional.of(Match.of(Field.ETH_TYPE, Short.toUnsignedInt(ethType)));
      case VLAN_VID:
        return Optional.of(vlan(((VlanIdCriterion) criterion).vlanId()));
      case IP_DSCP:
        return given(isIp, Match.of(Field.IP_DSCP, ((IPDscpCriterion) criterion).ipDscp()));
      case IP_PROTO:
        return given(isIp, Match.of(Field.IP_PROTO, ((IPProtocolCriterion) criterion).protocol()));
      case IPV4_SRC:
        return given(type == Protocols.IPV4, prefix(criterion, Field.IPV4_SRC));
      case IPV4_DST:
        return given(type == Protocols.IPV4, prefix(criterion, Field.IPV4_DST));
      case IPV6_SRC:
        return given(
            type == Protocols.IPV6, prefix(criterion, Field.IPV6_SRC_HIGH, Field.IPV6_SRC_LOW));
      case IPV6_DST:
        return given(
            type == Protocols.IPV6, prefix(criterion, Field.IPV6_DST_HIGH, Field.IPV6_DST_LOW));
      case TCP_SRC:
        return given(protocol == Protocols.TCP, tcp(Field.L4_SRC, criterion));
      case TCP_DST:
        return given(protocol == Protocols.TCP, tcp(Field.L4_DST, criterion));
      case UDP_SRC:
        return given(protocol == Protocols.UDP, udp(Field.L4_SRC, criterion));
      case UDP_DST:
        return given(protocol == Protocols.UDP, udp(Field.L4_DST, criterion));
      case ICMPV6_TYPE:
        return given(
            type == Protocols.IPV6 && protocol == Protocols.ICMPV6,
            Match.of(Field.ICMPV6_TYPE, ((Icmpv6TypeCriterion) criterion).icmpv6Type()));
      default:
        return Optional.empty();
    }
  }

  private static Optional<Match> given(boolean prerequisite, Match match) {
    return prerequisite ? Optional.of(match) : Optional.empty();
  }

  private static Match mac(Field field, EthCriterion criterion) {
    long mask = criterion.mask() == null ? Match.EXACT : criterion.mask().toLong();
    return Match.any().andBits(field, criterion.mac().toLong(), mask);
  }

  private static Match vlan(VlanId vlan) {
    if (vlan.equals(VlanId.NONE)) {
      return Match.of(Field.NO_VLAN, 0);
    }
    return vlan.equals(VlanId.ANY)
        ? Match.of(Field.ANY_VLAN, 0)
        : Match.of(Field.VLAN_VID, vlan.toShort());
  }

  private static Match tcp(Field field, Criterion criterion) {
    return Match.of(field, ((TcpPortCriterion) criterion).tcpPort().toInt());
  }

  private static Match udp(Field field, Criterion criterion) {
    return Match.of(field, ((UdpPortCriterion) criterion).udpPort().toInt());
  }

  private static Match prefix(Criterion criterion, Field field) {
    IpPrefix prefix = ((IPCriterion) criterion).ip();
    int address = ByteBuffer.wrap(prefix.address().toOctets()).getInt();
    return Match.any().andBits(field, address, highBits(prefix.prefixLength()) >>> Integer.SIZE);
  }

  private static Match prefix(Criterion criterion, Field high, Field low) {
    IpPrefix prefix = ((IPCriterion) criterion).ip();
    ByteBuffer address = ByteBuffer.allocate(2 * Long.BYTES).put(prefix.address().toOctets());
    return Match.any()
        .andBits(high, address.getLong(0), highBits(prefix.prefixLength()))
        .andBits(low, address.getLong(Long.BYTES), highBits(prefix.prefixLength() - Long.SIZE));
  }

  private static long highBits(int count) {
    return count <= 0 ? 0 : -1L << (Long.SIZE - Math.min(count, Long.SIZE));
  }
}
