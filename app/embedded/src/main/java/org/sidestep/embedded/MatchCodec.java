package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.projectfloodlight.openflow.protocol.OFMatchV3;
import org.projectfloodlight.openflow.protocol.OFOxmList;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.protocol.match.MatchFields;
import org.projectfloodlight.openflow.protocol.oxm.OFOxm;
import org.projectfloodlight.openflow.protocol.oxm.OFOxms;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.IpProtocol;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFMetadata;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.OFVlanVidMatch;
import org.projectfloodlight.openflow.types.TransportPort;
import org.projectfloodlight.openflow.types.U8;
import org.projectfloodlight.openflow.types.VlanPcp;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;

/** Translates matches to OpenFlow and back. */
final class MatchCodec {
  /** The prerequisite of a match on the PCP: there is a tag, with whatever VID. */
  private static final OFOxm<?> ANY_VID =
      OF13.oxms().vlanVidMasked(OFVlanVidMatch.PRESENT, OFVlanVidMatch.PRESENT);

  private static final Map<MatchFields, Field> MASKABLE =
      Map.of(
          MatchFields.ETH_SRC,
          Field.ETH_SRC,
          MatchFields.ETH_DST,
          Field.ETH_DST,
          MatchFields.TCP_SRC,
          Field.L4_SRC,
          MatchFields.TCP_DST,
          Field.L4_DST,
          MatchFields.UDP_SRC,
          Field.L4_SRC,
          MatchFields.UDP_DST,
          Field.L4_DST);

  private MatchCodec() {}

  static OFMatchV3 encode(Match match) {
    List<OFOxm<?>> oxms = new ArrayList<>();
    match
        .fields()
        .forEach(
            (field, value) ->
                oxms.add(
                    field.isMaskable()
                        ? encodeMaskable(match, field, value)
                        : encode(field, value)));
    if (match.fields().containsKey(Field.VLAN_PCP) && !match.fields().containsKey(Field.VLAN_VID)) {
      oxms.add(ANY_VID);
    }
    return OF13.matchV3(OFOxmList.ofList(oxms));
  }

  static OFOxm<?> encode(Field field, long value) {
    OFOxms oxms = OF13.oxms();
    switch (field) {
      case IN_PORT:
        return oxms.inPort(OFPort.of((int) value));
      case METADATA:
        return oxms.metadata(OFMetadata.ofRaw(value));

      case ETH_TYPE:
        return oxms.ethType(EthType.of((int) value));
      case VLAN_VID:
        // This sets OFPVID_PRESENT.
        return oxms.vlanVid(OFVlanVidMatch.ofVlan((int) value));
      case VLAN_PCP:
        return oxms.vlanPcp(VlanPcp.of((byte) value));
      case IP_PROTO:
        return oxms.ipProto(IpProtocol.of((short) value));
      case ICMPV6_TYPE:
        return oxms.icmpv6Type(U8.of((short) value));
      default:
        throw new AssertionError(field);
    }
  }

  /** OpenFlowJ turns a full mask into an exact match. */
  private static OFOxm<?> encodeMaskable(Match match, Field field, long value) {
    OFOxms oxms = OF13.oxms();
    long mask = match.mask(field);
    if (field == Field.ETH_SRC || field == Field.ETH_DST) {
      MacAddress mac = MacAddress.of(value);
      return field == Field.ETH_SRC
          ? oxms.ethSrcMasked(mac, MacAddress.of(mask))
          : oxms.ethDstMasked(mac, MacAddress.of(mask));
    }
    TransportPort port = TransportPort.of((int) value);
    TransportPort bits = TransportPort.of((int) mask & 0xffff);
    if (match.fields().getOrDefault(Field.IP_PROTO, 0L) == Protocols.TCP) {
      return field == Field.L4_SRC ? oxms.tcpSrcMasked(port, bits) : oxms.tcpDstMasked(port, bits);
    }
    return field == Field.L4_SRC ? oxms.udpSrcMasked(port, bits) : oxms.udpDstMasked(port, bits);
  }

  static Match decode(OFMatchV3 match) {
    Match decoded = Match.any();
    boolean matchesPcp = match.getOxmList().get(MatchField.VLAN_PCP) != null;
    for (OFOxm<?> oxm : match.getOxmList()) {
      Field maskable = MASKABLE.get(oxm.getMatchField().id);
      if (maskable != null) {
        decoded =
            decoded.andBits(
                maskable, bits(oxm.getValue()), oxm.isMasked() ? bits(oxm.getMask()) : Match.EXACT);
      } else if (!(matchesPcp && oxm.equals(ANY_VID))) {
        Map.Entry<Field, Long> field = decode(oxm);
        decoded = decoded.and(field.getKey(), field.getValue());
      }
    }
    return decoded;
  }

  private static long bits(Object value) {
    return value instanceof MacAddress
        ? ((MacAddress) value).getLong()
        : ((TransportPort) value).getPort();
  }

  static Map.Entry<Field, Long> decode(OFOxm<?> oxm) {
    String name = oxm.getMatchField().getName();
    if (oxm.isMasked()) {
      throw new Inexpressible("has a mask on " + name);
    }
    Object value = oxm.getValue();
    switch (oxm.getMatchField().id) {
      case IN_PORT:
        if (!SwitchPort.isUsable(((OFPort) value).getPortNumber())) {
          throw new Inexpressible("matches a reserved port");
        }
        return entry(Field.IN_PORT, ((OFPort) value).getPortNumber());
      case METADATA:
        return entry(Field.METADATA, ((OFMetadata) value).getValue().getValue());

      case ETH_TYPE:
        return entry(Field.ETH_TYPE, ((EthType) value).getValue());
      case VLAN_VID:
        if (!((OFVlanVidMatch) value).isPresentBitSet()) {
          throw new Inexpressible("has a VID without OFPVID_PRESENT");
        }
        return entry(Field.VLAN_VID, ((OFVlanVidMatch) value).getVlan());
      case VLAN_PCP:
        return entry(Field.VLAN_PCP, ((VlanPcp) value).getValue());
      case IP_PROTO:
        return entry(Field.IP_PROTO, ((IpProtocol) value).getIpProtocolNumber());
      case ICMPV6_TYPE:
        return entry(Field.ICMPV6_TYPE, ((U8) value).getValue());
      default:
        throw new Inexpressible("uses the field " + name);
    }
  }

  private static Map.Entry<Field, Long> entry(Field field, long value) {
    return Map.entry(field, value);
  }
}
