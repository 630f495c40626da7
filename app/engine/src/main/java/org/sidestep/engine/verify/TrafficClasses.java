package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Picks one flow of each kind that the rules treat differently, such as one for each combination of
 * congestion detours that a flow can meet. Two flows are of a kind if, in every switch, the rules
 * that single them out by protocol or port are alike in all else.
 */
final class TrafficClasses {
  private static final Set<Field> SELECTORS =
      Sets.immutableEnumSet(
          Field.ETH_TYPE, Field.IP_PROTO, Field.ICMPV6_TYPE, Field.L4_SRC, Field.L4_DST);
  private static final int PORTS = 1 << 16;

  private TrafficClasses() {}

  static List<Transport> of(Map<Dpid, SwitchRules> rules) {
    // Many switches ask the same of a packet, so each question is put only once.
    Map<List<Object>, Integer> effectIds = new HashMap<>();
    Map<Match, BitSet> effects = new LinkedHashMap<>();
    rules.forEach(
        (dpid, held) -> {
          for (Flow flow : held.flows().values()) {
            Match match = flow.key().match();
            if (SELECTORS.stream().anyMatch(match::has) && !isForLsps(match)) {
              List<Object> effect =
                  List.of(
                      dpid,
                      flow.key().table(),
                      flow.key().priority(),
                      only(match, field -> !SELECTORS.contains(field)),
                      flow.actions(),
                      flow.metadata(),
                      flow.nextTable());
              effects
                  .computeIfAbsent(only(match, SELECTORS::contains), key -> new BitSet())
                  .set(effectIds.computeIfAbsent(effect, key -> effectIds.size()));
            }
          }
        });
    Map<BitSet, Transport> kinds = new LinkedHashMap<>();
    for (Transport candidate : candidates(effects.keySet())) {
      BitSet met = new BitSet();
      effects.forEach(
          (selector, ids) -> {
            if (FlowTable.matches(selector, candidate::header)) {
              met.or(ids);
            }
          });
      kinds.putIfAbsent(met, candidate);
    }
    return List.copyOf(kinds.values());
  }

  /**
   * These flows have no labels, and their addresses are all zeros. LSPs get packets of their own.
   */
  private static boolean isForLsps(Match match) {
    return match.fields().entrySet().stream()
        .anyMatch(
            field ->
                field.getKey() == Field.MPLS_LABEL
                    || (field.getKey().isAddress() && field.getValue() != 0));
  }

  private static List<Transport> candidates(Set<Match> selectors) {
    List<List<Integer>> portPairs =
        Lists.cartesianProduct(ports(selectors, Field.L4_SRC), ports(selectors, Field.L4_DST));
    List<Transport> candidates = new ArrayList<>();
    for (int ip : List.of(Protocols.IPV4, Protocols.IPV6)) {
      for (int protocol : List.of(Protocols.UDP, Protocols.TCP)) {
        portPairs.forEach(
            pair -> candidates.add(Transport.of(ip, protocol, pair.get(0), pair.get(1))));
      }
      candidates.add(
          Transport.of(ip, ip == Protocols.IPV4 ? Protocols.ICMP : Protocols.ICMPV6, 0, 0));
    }
    return candidates;
  }

  /** One port for each set of selectors that accept it. */
  private static List<Integer> ports(Set<Match> selectors, Field field) {
    List<Match> tests =
        selectors.stream()
            .map(match -> only(match, field::equals))
            .filter(match -> match.has(field))
            .distinct()
            .collect(toImmutableList());
    long[] masks = tests.stream().mapToLong(test -> test.mask(field)).toArray();
    long[] values = tests.stream().mapToLong(test -> test.value(field)).toArray();
    long tested = LongStream.of(masks).reduce(0, (some, more) -> some | more);
    Map<BitSet, Integer> ports = new LinkedHashMap<>();
    for (int port = 0; port < PORTS; port++) {
      if ((port & ~tested) == 0) {
        BitSet passed = new BitSet();
        for (int i = 0; i < masks.length; i++) {
          passed.set(i, (port & masks[i]) == values[i]);
        }
        ports.putIfAbsent(passed, port);
      }
    }
    return List.copyOf(ports.values());
  }

  private static Match only(Match match, Predicate<Field> keep) {
    Match part = Match.any();
    for (Map.Entry<Field, Long> entry : match.fields().entrySet()) {
      Field field = entry.getKey();
      if (keep.test(field)) {
        part =
            field.isMaskable()
                ? part.andBits(field, entry.getValue(), match.mask(field))
                : part.and(field, entry.getValue());
      }
    }
    return part;
  }
}
