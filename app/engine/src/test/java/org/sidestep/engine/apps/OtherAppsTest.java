package org.sidestep.engine.apps;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.apps.AppRule.Kind;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.model.EdgeRule;
import org.sidestep.engine.model.EdgeRule.Verdict;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

class OtherAppsTest {
  private static final Fabric RING = Fabric.conventional(Networks.ring(5));
  private static final Dpid FIRST = RING.dpid(0);
  private static final Match IP = Match.of(Field.ETH_TYPE, Protocols.IPV4);
  private static final Match UDP = IP.and(Field.IP_PROTO, Protocols.UDP);
  private static final Match ICMPV6 =
      Match.of(Field.ETH_TYPE, Protocols.IPV6).and(Field.IP_PROTO, Protocols.ICMPV6);
  private static final List<Field> FIELDS = List.of(Field.IPV4_SRC, Field.IPV4_DST, Field.L4_DST);

  @Test
  void theMergedAclDeniesJustWhatTheListOfSomeSwitchDenies() {
    int denied = 0;
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(7919L * seed);
      List<AppRule> entries = new ArrayList<>();
      for (int priority = 30_000; priority > 29_988; priority--) {
        Kind kind = priority - 29_988 > random.nextInt(12) ? Kind.ALLOW : Kind.DENY;
        Dpid dpid = RING.dpid(random.nextInt(3));
        entries.add(rule(kind, randomMatch(random)).dpid(dpid).priority(priority).build());
      }
      Set<EdgeRule> merged = OtherApps.of(entries, true).wanted().at(RING.dpid(4));

      for (int bits = 0; bits < 64; bits++) {
        Match packet = UDP;
        for (int i = 0; i < FIELDS.size(); i++) {
          packet = packet.and(FIELDS.get(i), bits >> 2 * i & 3);
        }
        boolean expected = someListDenies(entries, packet);
        assertThat(verdict(merged, packet) == Verdict.DENY).as("seed %s", seed).isEqualTo(expected);
        denied += expected ? 1 : 0;
      }
    }
    assertThat(denied).isBetween(200 * 8, 200 * 56);
  }

  @Test
  void exceptionsThatNeedTooManyFlowsAreNamedAndTheDenialsHold() {
    List<AppRule> entries = new ArrayList<>();
    for (int i = 0; i < 70; i++) {
      for (int node = 0; node < 2; node++) {
        Match one = UDP.and(FIELDS.get(node), i);
        Dpid dpid = RING.dpid(node);
        entries.add(rule(Kind.ALLOW, one.and(Field.L4_DST, 7)).dpid(dpid).priority(200).build());
        entries.add(rule(Kind.DENY, one).dpid(dpid).priority(100).build());
      }
    }
    OtherApps apps = OtherApps.of(entries, true);

    assertThat(apps.conflicts(RING)).singleElement().asString().contains("rules are ignored");
    assertThat(apps.wanted().at(FIRST)).hasSize(140).allMatch(r -> r.verdict() == Verdict.DENY);
  }

  @Test
  void requestsTrapAheadOfDenialsButNeighbourDiscoveryIsOnlyCopied() {
    Match dhcp = UDP.and(Field.L4_DST, 67);
    EdgePolicy policy =
        OtherApps.of(
                List.of(
                    rule(Kind.DENY, IP).dpid(FIRST).build(),
                    rule(Kind.PACKET_REQUEST, dhcp).dpid(FIRST).build(),
                    rule(Kind.PACKET_REQUEST, ICMPV6).build()),
                true)
            .wanted();

    assertThat(verdict(policy.at(FIRST), dhcp)).isEqualTo(Verdict.TRAP);
    assertThat(verdict(policy.at(RING.dpid(1)), dhcp)).isEqualTo(Verdict.DENY);
    assertThat(List.of(128, 133, 135))
        .map(type -> verdict(policy.at(FIRST), ICMPV6.and(Field.ICMPV6_TYPE, type)))
        .containsExactly(Verdict.TRAP, Verdict.COPY, Verdict.COPY);
  }

  @Test
  void theUsualRequestsOfOnosAndFwdChangeNoRuleAndAreNoProblem() {
    Match arp = Match.of(Field.ETH_TYPE, Protocols.ARP);
    OtherApps apps =
        OtherApps.of(
            List.of(
                rule(Kind.PACKET_REQUEST, arp).build(),
                rule(Kind.PACKET_REQUEST, arp).obstacle("ARP_OP:1").build(),
                rule(Kind.PACKET_REQUEST, ICMPV6.and(Field.ICMPV6_TYPE, 135)).build(),
                rule(Kind.PACKET_REQUEST, Match.of(Field.ETH_TYPE, Protocols.LLDP)).build(),
                rule(Kind.TABLE_MISS_REQUEST, IP).priority(5).build(),
                rule(Kind.TABLE_MISS_REQUEST, UDP).priority(5).build()),
            true);

    assertThat(compile(apps.wanted())).isEqualTo(Networks.compile(RING).rules());
    assertThat(apps.conflicts(RING)).isEmpty();
  }

  @Test
  void aRequestThatIsRefusedOrOutranksTheFabricIsNamed() {
    OtherApps apps =
        OtherApps.of(
            List.of(
                rule(Kind.PACKET_REQUEST, IP).owner("a").build(),
                rule(Kind.PACKET_REQUEST, UDP).owner("b").obstacle("IP_ECN:1").build(),
                rule(Kind.PACKET_REQUEST, Match.any()).owner("c").priority(60_000).build()),
            true);

    assertThat(apps.wanted().at(FIRST)).isEmpty();
    assertThat(apps.conflicts(RING))
        .satisfiesExactly(
            line -> assertThat(line).contains(" of a ", "would send all traffic"),
            line -> assertThat(line).contains(" of b ", "cannot match IP_ECN:1"),
            line -> assertThat(line).contains(" of c ", "outranks"));
  }

  @Test
  void aSwitchKeepsItsDenialsUntilTheHostHasReadAllRules() {
    EdgePolicy denying =
        OtherApps.of(List.of(rule(Kind.DENY, UDP).dpid(FIRST).build()), true).wanted();
    Map<Dpid, SwitchRules> installed = compile(denying);

    assertThat(compile(OtherApps.of(List.of(), false).policy(installed))).isEqualTo(installed);
    assertThat(OtherApps.none().policy(installed).at(FIRST)).isEmpty();
  }

  @Test
  void aFlowIsHiddenOnlyWhereSidestepTakesItsPackets() {
    Match onLink = Match.of(Field.IN_PORT, 2);
    OtherApps apps =
        OtherApps.of(
            List.of(
                flow("any port", IP).build(),
                flow("edge", Match.of(Field.IN_PORT, 1)).build(),
                flow("edge", Match.of(Field.IN_PORT, 1)).dpid(RING.dpid(3)).build(),
                flow("link", onLink).build(),
                flow("tagged", onLink.and(Field.VLAN_VID, 7)).build(),
                flow("above", IP).priority(46_000).build(),
                flow("other port", Match.of(Field.IN_PORT, 9)).build(),
                flow("local port", Match.of(Field.IN_PORT, -2)).build(),
                flow("other switch", IP).dpid(Dpid.of(99)).build(),
                flow("denial", IP).kind(Kind.DENY).build()),
            true);
    Fabric shared = RING.limitedTo(FabricLimits.none().toBuilder().sharedLinks(true).build());

    assertThat(apps.conflicts(RING))
        .map(line -> line.substring(0, line.indexOf(':')))
        .containsExactly(
            "any port is hidden in n0",
            "edge is hidden in n0, n3",
            "link is hidden in n0",
            "tagged is hidden in n0");
    assertThat(apps.conflicts(shared)).hasSize(3).noneMatch(line -> line.startsWith("link"));
  }

  @Test
  void onlyAFewOfManyHiddenIntentsAreNamed() {
    List<AppRule> flows = new ArrayList<>();
    IntStream.range(0, 500).forEach(i -> flows.add(flow("intent " + i, IP).build()));

    assertThat(OtherApps.of(flows, true).conflicts(RING))
        .hasSize(11)
        .endsWith("490 more intents or applications are hidden");
  }

  private static boolean someListDenies(List<AppRule> byPriority, Match packet) {
    return IntStream.range(0, 3)
        .mapToObj(RING::dpid)
        .flatMap(
            dpid ->
                byPriority.stream()
                    .filter(entry -> entry.dpid().orElseThrow().equals(dpid))
                    .filter(entry -> accepts(entry.match(), packet))
                    .limit(1))
        .anyMatch(entry -> entry.kind() == Kind.DENY);
  }

  /** Of two rules with one priority, it takes the first, so a tie shows as a wrong verdict. */
  private static Verdict verdict(Set<EdgeRule> rules, Match packet) {
    return rules.stream()
        .filter(rule -> accepts(rule.match(), packet))
        .max(Comparator.comparingInt(EdgeRule::priority))
        .map(EdgeRule::verdict)
        .orElse(Verdict.FORWARD);
  }

  private static boolean accepts(Match match, Match packet) {
    return match.fields().keySet().stream()
        .allMatch(f -> packet.has(f) && (packet.value(f) & match.mask(f)) == match.value(f));
  }

  private static Match randomMatch(Random random) {
    Match match = UDP;
    for (Field field : FIELDS) {
      match = match.andBits(field, random.nextInt(4), -1L << random.nextInt(3));
    }
    return match;
  }

  private static Map<Dpid, SwitchRules> compile(EdgePolicy policy) {
    return Networks.compile(
            RING.limitedTo(FabricLimits.none().toBuilder().edgePolicy(policy).build()))
        .rules();
  }

  private static AppRule.Builder flow(String owner, Match match) {
    return rule(Kind.FLOW, match).owner(owner).dpid(FIRST).priority(100);
  }

  private static AppRule.Builder rule(Kind kind, Match match) {
    return AppRule.builder().kind(kind).owner("app").priority(40_000).match(match);
  }
}
