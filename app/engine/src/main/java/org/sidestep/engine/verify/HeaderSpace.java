package org.sidestep.engine.verify;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;

/**
 * The packets that hosts can send, as bit strings, so that a {@link Bdd} can hold sets of them.
 * Each has at most one tag and one label, as rules see no deeper. For one thread.
 */
final class HeaderSpace {
  /** The first bit says whether the packet has a tag. */
  private static final int TAGGED = 0;

  private static final long GROUP_BIT = 1L << 40;
  private static final int FIRST_FREE_LABEL = 16;
  private static final Map<Field, Place> PLACES = layOut();

  private final Bdd sets = new Bdd();
  private final boolean flooded;
  private final BitSet usual = new BitSet();
  private final int unknownSources;
  private final int fromAnyone;
  private final Map<Match, Integer> matching = new HashMap<>();
  private final Map<Integer, Packet> samples = new HashMap<>();

  private HeaderSpace(boolean flooded, List<Host> hosts) {
    this.flooded = flooded;
    write(usual, Field.ETH_SRC, Packet.ANONYMOUS.value());
    write(usual, Field.ETH_DST, Mac.broadcast().value());
    write(usual, Field.ETH_TYPE, flooded ? Protocols.ARP : Protocols.IPV4);
    write(usual, Field.IP_PROTO, Protocols.UDP);
    write(usual, Field.VLAN_VID, 1);
    write(usual, Field.MPLS_LABEL, FIRST_FREE_LABEL);
    int probes = sets.or(is(Field.ETH_TYPE, Protocols.LLDP), is(Field.ETH_TYPE, Protocols.BDDP));
    int unknownDestinations = Bdd.ALL;
    int sources = Bdd.ALL;
    if (flooded) {
      unknownDestinations = noneOf(Field.ETH_DST, hosts);
      int stations = cube(Match.any().andBits(Field.ETH_SRC, 0, GROUP_BIT));
      sources = sets.and(stations, noneOf(Field.ETH_SRC, hosts));
    }
    fromAnyone = sets.minus(unknownDestinations, probes);
    unknownSources = sets.and(sources, fromAnyone);
  }

  /** What one known host sends to another: the MAC addresses are given, and no part of it. */
  static HeaderSpace betweenHosts() {
    return new HeaderSpace(false, List.of());
  }

  /** What is sent to any address but those of these hosts, and so must be flooded. */
  static HeaderSpace flooded(List<Host> hosts) {
    return new HeaderSpace(true, hosts);
  }

  Bdd sets() {
    return sets;
  }

  boolean hasMacs() {
    return flooded;
  }

  /** The packets of these hosts and of those that are not known yet, less the probes. */
  int sentBy(List<Host> hosts) {
    int packets = unknownSources;
    for (Host host : hosts) {
      packets = sets.or(packets, sets.and(is(Field.ETH_SRC, host.mac().value()), fromAnyone));
    }
    return packets;
  }

  /** The packets that a match accepts; none if no host sends any. It must name only headers. */
  int matching(Match match) {
    return matching.computeIfAbsent(
        match,
        key -> {
          int set = cube(match);
          return sets.and(set, fromAnyone) == Bdd.NONE ? Bdd.NONE : set;
        });
  }

  /** The packets that have the same tag as this one, or like it none. */
  int taggedLike(Packet packet) {
    return matching(
        packet.tags().isEmpty()
            ? Match.of(Field.NO_VLAN, 0)
            : Match.of(Field.VLAN_VID, packet.header(Field.VLAN_VID))
                .and(Field.VLAN_PCP, packet.header(Field.VLAN_PCP)));
  }

  /** The packets that have the same ethertype and label as this one, and a tag just if it has. */
  int typedLike(Packet packet) {
    Match type = Match.of(Field.ETH_TYPE, packet.header(Field.ETH_TYPE));
    int typed =
        matching(
            packet.labels().isEmpty() ? type : type.and(Field.MPLS_LABEL, packet.labels().get(0)));
    int untagged = matching(Match.of(Field.NO_VLAN, 0));
    return packet.tags().isEmpty() ? sets.and(typed, untagged) : sets.minus(typed, untagged);
  }

  /** The plainest packet of a set: untagged UDP over IPv4 if it may be, or else broadcast ARP. */
  Packet sample(int set) {
    return samples.computeIfAbsent(set, key -> packet(sets.member(set, usual)));
  }

  private static Packet packet(BitSet bits) {
    int ethType = (int) read(bits, Field.ETH_TYPE);
    VlanTag tag = VlanTag.of((int) read(bits, Field.VLAN_VID), (int) read(bits, Field.VLAN_PCP));
    Packet packet =
        Packet.of(
            Mac.of(read(bits, Field.ETH_SRC)),
            Mac.of(read(bits, Field.ETH_DST)),
            bits.get(TAGGED) ? List.of(tag) : List.of(),
            ethType == Protocols.MPLS ? Transport.udp() : transport(ethType, bits));
    return ethType == Protocols.MPLS
        ? packet.labelled((int) read(bits, Field.MPLS_LABEL), ImmutableList.of())
        : packet;
  }

  private static Transport transport(int ethType, BitSet bits) {
    if (ethType != Protocols.IPV4 && ethType != Protocols.IPV6) {
      return Transport.of(ethType, 0, 0, 0);
    }
    IpPrefix all = IpPrefix.all(ethType == Protocols.IPV6);
    return Transport.of(
            ethType,
            (int) read(bits, Field.IP_PROTO),
            (int) read(bits, Field.L4_SRC),
            (int) read(bits, Field.L4_DST))
        .between(
            all.address(read(bits, Field.IPV6_SRC_HIGH), read(bits, Field.IPV6_SRC_LOW)),
            all.address(read(bits, Field.IPV6_DST_HIGH), read(bits, Field.IPV6_DST_LOW)),
            (int) read(bits, Field.IP_DSCP));
  }

  private int noneOf(Field field, List<Host> hosts) {
    int known = is(field, PacketIn.CONTROLLER.value());
    for (Host host : hosts) {
      known = sets.or(known, is(field, host.mac().value()));
    }
    return sets.minus(Bdd.ALL, known);
  }

  private int is(Field field, long value) {
    return cube(Match.of(field, value));
  }

  private int cube(Match match) {
    BitSet fixed = new BitSet();
    BitSet values = new BitSet();
    for (Field field : match.fields().keySet()) {
      if (field != Field.NO_VLAN && field != Field.ANY_VLAN) {
        write(fixed, field, match.mask(field));
        write(values, field, match.value(field));
      }
    }
    values.set(
        TAGGED,
        match.has(Field.VLAN_VID) || match.has(Field.VLAN_PCP) || match.has(Field.ANY_VLAN));
    fixed.set(TAGGED, values.get(TAGGED) || match.has(Field.NO_VLAN));
    return sets.cube(fixed, values);
  }

  private static void write(BitSet bits, Field field, long value) {
    Place place = requireNonNull(PLACES.get(field));
    for (int i = 0; i < place.width; i++) {
      bits.set(place.first + i, (value >>> (place.width - 1 - i) & 1) != 0);
    }
  }

  private static long read(BitSet bits, Field field) {
    Place place = requireNonNull(PLACES.get(field));
    long value = 0;
    for (int i = 0; i < place.width; i++) {
      value = value << 1 | (bits.get(place.first + i) ? 1 : 0);
    }
    return value;
  }

  /** A field comes after those that say whether a packet has it, with its highest bit first. */
  private static Map<Field, Place> layOut() {
    Map<Field, Place> places = new EnumMap<>(Field.class);
    int next = TAGGED + 1;
    for (Map.Entry<Field, Integer> field :
        List.of(
            Map.entry(Field.ETH_TYPE, 16),
            Map.entry(Field.VLAN_VID, 12),
            Map.entry(Field.VLAN_PCP, 3),
            Map.entry(Field.MPLS_LABEL, 20),
            Map.entry(Field.IP_PROTO, 8),
            Map.entry(Field.IP_DSCP, 6),
            Map.entry(Field.IPV6_DST_HIGH, 64),
            Map.entry(Field.IPV6_DST_LOW, 64),
            Map.entry(Field.IPV6_SRC_HIGH, 64),
            Map.entry(Field.IPV6_SRC_LOW, 64),
            Map.entry(Field.L4_DST, 16),
            Map.entry(Field.L4_SRC, 16),
            Map.entry(Field.ETH_SRC, 48),
            Map.entry(Field.ETH_DST, 48))) {
      places.put(field.getKey(), new Place(next, field.getValue()));
      next += field.getValue();
    }
    // No packet has both fields of any of these pairs, so they share their bits, as in Transport.
    places.put(Field.IPV4_DST, new Place(first(places, Field.IPV6_DST_HIGH), 32));
    places.put(Field.IPV4_SRC, new Place(first(places, Field.IPV6_SRC_HIGH), 32));
    places.put(Field.ICMPV6_TYPE, new Place(first(places, Field.L4_SRC) + 8, 8));
    return places;
  }

  private static int first(Map<Field, Place> places, Field field) {
    return requireNonNull(places.get(field)).first;
  }

  private static final class Place {
    private final int first;
    private final int width;

    Place(int first, int width) {
      this.first = first;
      this.width = width;
    }
  }
}
