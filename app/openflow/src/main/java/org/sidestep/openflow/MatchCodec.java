package org.sidestep.openflow;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.projectfloodlight.openflow.protocol.OFMatchV3;
import org.projectfloodlight.openflow.protocol.OFOxmList;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.protocol.oxm.OFOxm;
import org.projectfloodlight.openflow.protocol.oxm.OFOxmVlanVidMasked;
import org.projectfloodlight.openflow.protocol.oxm.OFOxms;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.IPAddress;
import org.projectfloodlight.openflow.types.IPv4Address;
import org.projectfloodlight.openflow.types.IPv6Address;
import org.projectfloodlight.openflow.types.IpDscp;
import org.projectfloodlight.openflow.types.IpProtocol;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFMetadata;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.OFVlanVidMatch;
import org.projectfloodlight.openflow.types.TransportPort;
import org.projectfloodlight.openflow.types.U32;
import org.projectfloodlight.openflow.types.U8;
import org.projectfloodlight.openflow.types.VlanPcp;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;

/** Translates matches to OpenFlow and back. */
final class MatchCodec {
  private static final OFOxms OXMS = RuleCodec.OF13.oxms();

  private MatchCodec() {}

  static OFMatchV3 encode(Match match) {
    List<OFOxm<?>> oxms = new ArrayList<>();
    for (Field field : match.fields().keySet()) {
      if (field != Field.IPV6_SRC_LOW && field != Field.IPV6_DST_LOW) {
        oxms.add(
            field.isMaskable() ? encodeBits(match, field) : encode(field, value(match, field)));
      }
    }
    if (match.fields().containsKey(Field.VLAN_PCP) && !match.fields().containsKey(Field.VLAN_VID)) {
      // The prerequisite of a match on the PCP: there is a tag, with whatever VID.
      oxms.add(encode(Field.ANY_VLAN, 0));
    }
    return RuleCodec.OF13.matchV3(OFOxmList.ofList(oxms));
  }

  static OFOxm<?> encode(Field field, long value) {
    switch (field) {
      case IN_PORT:
        return OXMS.inPort(OFPort.of((int) value));
      case METADATA:
        return OXMS.metadata(OFMetadata.ofRaw(value));
      case ETH_TYPE:
        return OXMS.ethType(EthType.of((int) value));
      case VLAN_VID:
        // This sets OFPVID_PRESENT.
        return OXMS.vlanVid(OFVlanVidMatch.ofVlan((int) value));
      case VLAN_PCP:
        return OXMS.vlanPcp(VlanPcp.of((byte) value));
      case NO_VLAN:
        return OXMS.vlanVid(OFVlanVidMatch.UNTAGGED);
      case ANY_VLAN:
        return OXMS.vlanVidMasked(OFVlanVidMatch.PRESENT, OFVlanVidMatch.PRESENT);
      case MPLS_LABEL:
        return OXMS.mplsLabel(U32.of(value));
      case IP_DSCP:
        return OXMS.ipDscp(IpDscp.of((byte) value));
      case IP_PROTO:
        return OXMS.ipProto(IpProtocol.of((short) value));
      case ICMPV6_TYPE:
        return OXMS.icmpv6Type(U8.of((short) value));
      default:
        throw new AssertionError(field);
    }
  }

  /** OpenFlowJ turns a full mask into an exact match. */
  private static OFOxm<?> encodeBits(Match match, Field field) {
    long value = value(match, field);
    long mask = match.mask(field);
    switch (field) {
      case ETH_SRC:
        return OXMS.ethSrcMasked(MacAddress.of(value), MacAddress.of(mask));
      case ETH_DST:
        return OXMS.ethDstMasked(MacAddress.of(value), MacAddress.of(mask));
      case IPV4_SRC:
        return OXMS.ipv4SrcMasked(IPv4Address.of((int) value), IPv4Address.of((int) mask));
      case IPV4_DST:
        return OXMS.ipv4DstMasked(IPv4Address.of((int) value), IPv4Address.of((int) mask));
      case IPV6_SRC_HIGH:
        return OXMS.ipv6SrcMasked(
            IPv6Address.of(value, value(match, Field.IPV6_SRC_LOW)),
            IPv6Address.of(mask, mask(match, Field.IPV6_SRC_LOW)));
      case IPV6_DST_HIGH:
        return OXMS.ipv6DstMasked(
            IPv6Address.of(value, value(match, Field.IPV6_DST_LOW)),
            IPv6Address.of(mask, mask(match, Field.IPV6_DST_LOW)));
      default:
        TransportPort port = TransportPort.of((int) value);
        TransportPort bits = TransportPort.of((int) mask & 0xffff);
        if (value(match, Field.IP_PROTO) == Protocols.TCP) {
          return field == Field.L4_SRC
              ? OXMS.tcpSrcMasked(port, bits)
              : OXMS.tcpDstMasked(port, bits);
        }
        return field == Field.L4_SRC
            ? OXMS.udpSrcMasked(port, bits)
            : OXMS.udpDstMasked(port, bits);
    }
  }

  private static long value(Match match, Field field) {
    return match.fields().getOrDefault(field, 0L);
  }

  private static long mask(Match match, Field field) {
    return match.fields().containsKey(field) ? match.mask(field) : 0;
  }

  static Match decode(OFMatchV3 match) {
    Match decoded = Match.any();
    boolean matchesPcp = match.getOxmList().get(MatchField.VLAN_PCP) != null;
    for (OFOxm<?> oxm : match.getOxmList()) {
      boolean anyVlan =
          oxm instanceof OFOxmVlanVidMasked
              && oxm.getValue().equals(OFVlanVidMatch.PRESENT)
              && oxm.getMask().equals(OFVlanVidMatch.PRESENT);
      if (!anyVlan) {
        decoded = and(decoded, oxm);
      } else if (!matchesPcp) {
        decoded = decoded.and(Field.ANY_VLAN, 0);
      }
    }
    if (decoded.has(Field.MPLS_LABEL)
        && decoded.value(Field.ETH_TYPE) == EthType.MPLS_MULTICAST.getValue()) {
      throw new Inexpressible("a match on the label of multicast MPLS");
    }
    return decoded;
  }

  private static Match and(Match match, OFOxm<?> oxm) {
    switch (oxm.getMatchField().id) {
      case ETH_DST:
        return andBits(match, Field.ETH_DST, oxm);
      case ETH_SRC:
        return andBits(match, Field.ETH_SRC, oxm);
      case IPV4_SRC:
        return andBits(match, Field.IPV4_SRC, prefix(oxm));
      case IPV4_DST:
        return andBits(match, Field.IPV4_DST, prefix(oxm));
      case IPV6_SRC:
        return andHalves(match, Field.IPV6_SRC_HIGH, Field.IPV6_SRC_LOW, prefix(oxm));
      case IPV6_DST:
        return andHalves(match, Field.IPV6_DST_HIGH, Field.IPV6_DST_LOW, prefix(oxm));
      case TCP_SRC:
      case UDP_SRC:
        return andBits(match, Field.L4_SRC, oxm);
      case TCP_DST:
      case UDP_DST:
        return andBits(match, Field.L4_DST, oxm);
      default:
        return andExactly(match, oxm);
    }
  }

  private static OFOxm<?> prefix(OFOxm<?> oxm) {
    if (oxm.isMasked() && !((IPAddress<?>) oxm.getMask()).isCidrMask()) {
      throw new Inexpressible("a mask on " + oxm.getMatchField().getName() + " that is no prefix");
    }
    return oxm;
  }

  private static Match andBits(Match match, Field field, OFOxm<?> oxm) {
    return match.andBits(
        field, bits(oxm.getValue()), oxm.isMasked() ? bits(oxm.getMask()) : Match.EXACT);
  }

  private static long bits(Object value) {
    if (value instanceof MacAddress) {
      return ((MacAddress) value).getLong();
    }
    return value instanceof IPv4Address
        ? ((IPv4Address) value).getInt()
        : ((TransportPort) value).getPort();
  }

  private static Match andHalves(Match match, Field high, Field low, OFOxm<?> oxm) {
    ByteBuffer value = ByteBuffer.wrap(((IPv6Address) oxm.getValue()).getBytes());
    ByteBuffer mask =
        ByteBuffer.wrap(
            (oxm.isMasked() ? (IPv6Address) oxm.getMask() : IPv6Address.NO_MASK).getBytes());
    return match
        .andBits(high, value.getLong(), mask.getLong())
        .andBits(low, value.getLong(), mask.getLong());
  }

  private static Match andExactly(Match match, OFOxm<?> oxm) {
    String name = oxm.getMatchField().getName();
    if (oxm.isMasked()) {
      throw new Inexpressible("a masked match on " + name);
    }
    Object value = oxm.getValue();
    switch (oxm.getMatchField().id) {
      case IN_PORT:
        return match.and(Field.IN_PORT, port((OFPort) value));
      case METADATA:
        return match.and(Field.METADATA, ((OFMetadata) value).getValue().getValue());
      case ETH_TYPE:
        return match.and(Field.ETH_TYPE, ((EthType) value).getValue());
      case VLAN_VID:
        if (value.equals(OFVlanVidMatch.UNTAGGED)) {
          return match.and(Field.NO_VLAN, 0);
        } else if (!((OFVlanVidMatch) value).isPresentBitSet()) {
          throw new Inexpressible("a VID without OFPVID_PRESENT");
        }
        return match.and(Field.VLAN_VID, ((OFVlanVidMatch) value).getVlan());
      case VLAN_PCP:
        return match.and(Field.VLAN_PCP, ((VlanPcp) value).getValue());
      case MPLS_LABEL:
        return match.and(Field.MPLS_LABEL, ((U32) value).getValue());
      case IP_DSCP:
        return match.and(Field.IP_DSCP, ((IpDscp) value).getDscpValue());
      case IP_PROTO:
        return match.and(Field.IP_PROTO, ((IpProtocol) value).getIpProtocolNumber());
      case ICMPV6_TYPE:
        return match.and(Field.ICMPV6_TYPE, ((U8) value).getValue());
      default:
        throw new Inexpressible("a match on " + name);
    }
  }

  static int port(OFPort port) {
    if (!SwitchPort.isUsable(port.getPortNumber())) {
      throw new Inexpressible("the port " + port);
    }
    return port.getPortNumber();
  }
}
