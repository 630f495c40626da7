package org.sidestep.engine.verify;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Adds random flows to compiled rules, and holds the verifier to an oracle that traces every
 * combination of the values that those flows name, and of one that they do not, one by one.
 */
class ForeignFlowsTest {
  private static final long UNNAMED = 77;

  /** The values that flows name. They overlap under {@link #MASK}. */
  private static final Map<Field, List<Long>> VALUES =
      new EnumMap<>(
          Map.of(
              Field.IPV4_SRC, List.of(0x0a00_0001L, 0x0a00_0002L),
              Field.IPV4_DST, List.of(0x0a00_0001L, 0x0a00_0002L),
              Field.IPV6_DST_HIGH, List.of(0xfdL << 56, (0xfdL << 56) + 1),
              Field.IP_DSCP, List.of(0L, 46L),
              Field.L4_DST, List.of(1024L, 1025L),
              Field.ICMPV6_TYPE, List.of(135L, 128L),
              Field.VLAN_VID, List.of(2L, 300L),
              Field.VLAN_PCP, List.of(0L, 2L),
              Field.MPLS_LABEL, List.of(16L, 17L),
              Field.ETH_DST, List.of(0x3333_0000_0001L, 0x3333_0000_0002L)));

  private static final long MASK = ~0xffL;

  /** More violations than this for one pair, and the verifier may have stopped looking. */
  private static final int ENOUGH = 15;

  @Test
  void findsWhatTryingEveryPacketFindsAndNothingThatIsNotThere() {
    int faulty = 0;
    int sound = 0;
    for (int seed = 0; seed < 120; seed++) {
      Random random = new Random(7919L * seed);
      Fabric fabric = Fabric.conventional(Networks.mesh(random, 3 + random.nextInt(2)));
      List<Field> fields = new ArrayList<>(VALUES.keySet());
      Collections.shuffle(fields, random);
      fields = fields.subList(0, 2);
      SimulatedNetwork network = withForeignFlows(fabric, fields, random);

      Verification result = Verifier.verify(network, Protection.LINK, 1, List.of());
      SetMultimap<String, String> found = HashMultimap.create();
      for (Trace trace : result.violations()) {
        Hop first = trace.hops().get(0);
        Set<Integer> failed =
            trace.failedLinks().stream()
                .map(fabric.network()::linkIndex)
                .collect(Collectors.toSet());
        assertThat(network.trace(first.in(), first.packet(), failed).outcome())
            .isEqualTo(trace.outcome())
            .matches(outcome -> outcome.isViolation(1));
        found.put(traffic(network, trace), verdict(trace));
      }
      assertThat(result.unchecked()).as("seed %s", seed).isEmpty();
      SetMultimap<String, String> expected = oracle(network, packets(fields));
      assertThat(found.keySet()).as("seed %s", seed).containsAll(expected.keySet());
      for (String traffic : expected.keySet()) {
        if (result.violations().stream().filter(t -> traffic(network, t).equals(traffic)).count()
            <= ENOUGH) {
          assertThat(found.get(traffic)).as("seed %s", seed).containsAll(expected.get(traffic));
        }
      }
      faulty += expected.isEmpty() ? 0 : 1;
      sound += result.ok() ? 1 : 0;
    }
    assertThat(faulty).isGreaterThan(40);
    assertThat(sound).isGreaterThan(5);
  }

  private static SetMultimap<String, String> oracle(SimulatedNetwork network, List<Packet> all) {
    SetMultimap<String, String> violations = HashMultimap.create();
    Fabric fabric = network.fabric();
    for (Packet packet : all) {
      for (Host source : fabric.hosts()) {
        Packet flooded = packet.between(source.mac(), packet.destination());
        note(network, source.location(), flooded, Failure.none(), violations);
        for (Host target : fabric.hosts()) {
          Packet sent = packet.between(source.mac(), target.mac());
          if (!source.equals(target)
              && !note(network, source.location(), sent, Failure.none(), violations)) {
            Protection.LINK
                .failures(fabric.network())
                .forEach(failure -> note(network, source.location(), sent, failure, violations));
          }
        }
      }
    }
    return violations;
  }

  private static boolean note(
      SimulatedNetwork network,
      SwitchPort from,
      Packet packet,
      Failure failure,
      SetMultimap<String, String> violations) {
    Trace trace = network.trace(from, packet, failure);
    if (trace.outcome().isViolation(1)) {
      violations.put(traffic(network, trace), verdict(trace));
    }
    return trace.outcome().isViolation(1);
  }

  private static String traffic(SimulatedNetwork network, Trace trace) {
    Hop first = trace.hops().get(0);
    Optional<SwitchPort> target = network.location(first.packet().destination());
    return first.in() + " to " + target.map(Object::toString).orElse("all");
  }

  private static String verdict(Trace trace) {
    return trace.outcome() + " " + trace.failure();
  }

  private static SimulatedNetwork withForeignFlows(
      Fabric fabric, List<Field> fields, Random random) {
    Map<Dpid, SwitchRules> rules =
        new HashMap<>(
            (random.nextInt(3) == 0
                    ? Networks.compileWithDetours(fabric, random)
                    : Networks.compile(fabric))
                .rules());
    for (int count = 1 + random.nextInt(5); count > 0; count--) {
      Field field = pick(fields, random);
      Match match = prerequisites(field);
      match = named(match, field, random);
      Field other = pick(fields, random);
      if (other != field && prerequisites(other).size() == 0) {
        match = named(match, other, random);
      }
      match = random.nextInt(3) == 0 ? match.and(Field.IN_PORT, 1 + random.nextInt(3)) : match;
      Changes change = Changes.builder().put(flow(match, random)).build();
      Dpid dpid = fabric.dpid(random.nextInt(fabric.network().nodeCount()));
      rules.put(dpid, rules.get(dpid).after(change));
    }
    return new SimulatedNetwork(fabric, rules, Set.of());
  }

  private static Flow flow(Match match, Random random) {
    int priority = pick(List.of(15, 20, 25, 45_000, 60_000), random);
    int table = pick(List.of(0, 10, 20, 30, 32, 40, 50), random);
    FlowKey key = FlowKey.of(table, priority, match);
    switch (random.nextInt(7)) {
      case 0:
        return Flow.of(key, List.of(Action.output(1 + random.nextInt(3))));
      case 1:
        return Flow.of(key, List.of()).thenTable(table + 10);
      case 2:
        return Flow.of(FlowKey.of(32, priority, match), List.of(Action.setVlanPcp(2)))
            .thenTable(40);
      case 3:
        return Flow.of(FlowKey.of(10, priority, match), List.of(Action.setQueue(1))).thenTable(20);
      case 4:
        return Flow.of(key, List.of(Action.setVlanVid(300))).thenTable(table + 10);
      default:
        return Flow.of(key, List.of());
    }
  }

  private static Match named(Match match, Field field, Random random) {
    long value = pick(VALUES.get(field), random);
    boolean masked = field.isAddress() || field == Field.L4_DST || field == Field.ETH_DST;
    return masked && random.nextBoolean()
        ? match.andBits(field, value, MASK)
        : match.and(field, value);
  }

  private static Match prerequisites(Field field) {
    switch (field) {
      case IPV4_SRC:
      case IPV4_DST:
      case IP_DSCP:
        return Match.of(Field.ETH_TYPE, Protocols.IPV4);
      case IPV6_DST_HIGH:
        return Match.of(Field.ETH_TYPE, Protocols.IPV6);
      case L4_DST:
        return Match.of(Field.ETH_TYPE, Protocols.IPV4).and(Field.IP_PROTO, Protocols.TCP);
      case ICMPV6_TYPE:
        return Match.of(Field.ETH_TYPE, Protocols.IPV6).and(Field.IP_PROTO, Protocols.ICMPV6);
      case MPLS_LABEL:
        return Match.of(Field.ETH_TYPE, Protocols.MPLS);
      default:
        return Match.any();
    }
  }

  /** Each combination of values of two fields, in each kind of packet that has one of them. */
  private static List<Packet> packets(List<Field> fields) {
    List<List<Long>> choices = new ArrayList<>();
    for (Field field : fields) {
      List<Long> values = new ArrayList<>(VALUES.get(field));
      values.add(field == Field.VLAN_PCP || field == Field.IP_DSCP ? 5 : UNNAMED);
      choices.add(values);
    }
    List<Packet> packets = new ArrayList<>();
    for (List<Long> values : Lists.cartesianProduct(choices)) {
      Map<Field, Long> named = Map.of(fields.get(0), values.get(0), fields.get(1), values.get(1));
      for (Field field : fields) {
        packets.add(packet(prerequisites(field), named, false));
        packets.add(packet(prerequisites(field), named, true));
      }
    }
    return packets.stream().distinct().collect(Collectors.toList());
  }

  private static Packet packet(Match kind, Map<Field, Long> named, boolean tagged) {
    Map<Field, Long> values = new HashMap<>(named);
    values.putAll(kind.fields());
    int type = values.getOrDefault(Field.ETH_TYPE, (long) Protocols.ARP).intValue();
    boolean v6 = type == Protocols.IPV6;
    IpPrefix all = IpPrefix.all(v6);
    Transport transport =
        Transport.of(
                type == Protocols.MPLS ? Protocols.IPV4 : type,
                small(values, Field.IP_PROTO),
                v6 ? small(values, Field.ICMPV6_TYPE) : 0,
                small(values, Field.L4_DST))
            .between(
                all.address((long) small(values, Field.IPV4_SRC) << 32, 0),
                all.address(
                    v6
                        ? values.getOrDefault(Field.IPV6_DST_HIGH, 0L)
                        : (long) small(values, Field.IPV4_DST) << 32,
                    0),
                small(values, Field.IP_DSCP));
    VlanTag tag = VlanTag.of(small(values, Field.VLAN_VID), small(values, Field.VLAN_PCP));
    Mac to = Mac.of(values.getOrDefault(Field.ETH_DST, Mac.broadcast().value()));
    Packet packet = Packet.of(Packet.ANONYMOUS, to, tagged ? List.of(tag) : List.of(), transport);
    return type == Protocols.MPLS
        ? packet.labelled(small(values, Field.MPLS_LABEL), List.of())
        : packet;
  }

  private static int small(Map<Field, Long> values, Field field) {
    return values.getOrDefault(field, 0L).intValue();
  }

  private static <T> T pick(List<T> all, Random random) {
    return all.get(random.nextInt(all.size()));
  }
}
