package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The flows of the port, learn, host, route and deliver tables, and what can be read back from
 * them.
 */
public final class Flows {
  /** The table that copies hosts' packets to the controller. */
  public static final int LEARNING_TABLE = Tables.LEARN;

  /** Both lie above 40000, where ONOS sends all ARP to the controller and nowhere else. */
  private static final int PROBE = 50_000;

  private static final int ADMIT = 45_000;

  private static final int SPECIAL = 30;
  private static final int KNOWN = 20;
  private static final int OTHERWISE = 10;

  private static final int NEIGHBOUR_SOLICITATION = 135;
  private static final int NEIGHBOUR_ADVERTISEMENT = 136;

  private static final ImmutableList<Action> TO_CONTROLLER =
      ImmutableList.of(Action.outputController());

  private static final Match TO_OWN_ADDRESS = Match.of(Field.ETH_DST, PacketIn.CONTROLLER.value());

  private static final Match TAGGED = Match.of(Field.ANY_VLAN, 0);
  private static final Match LABELLED =
      Match.of(Field.NO_VLAN, 0).and(Field.ETH_TYPE, Protocols.MPLS);
  private static final Match ICMPV6 =
      Match.of(Field.ETH_TYPE, Protocols.IPV6).and(Field.IP_PROTO, Protocols.ICMPV6);
  private static final ImmutableList<Match> ADDRESS_RESOLUTION =
      ImmutableList.of(
          Match.of(Field.ETH_TYPE, Protocols.ARP),
          ICMPV6.and(Field.ICMPV6_TYPE, NEIGHBOUR_SOLICITATION),
          ICMPV6.and(Field.ICMPV6_TYPE, NEIGHBOUR_ADVERTISEMENT));

  private Flows() {}

  /**
   * Whether a flow of this priority in the first table gets packets before Sidestep admits them.
   */
  public static boolean outranksPorts(int priority) {
    return priority > ADMIT;
  }

  /** Whether the fabric takes all of these packets even from a link that it shares. */
  public static boolean isTakenFromSharedLinks(Match match) {
    return TAGGED.covers(match) || match.value(Field.ETH_TYPE) == Protocols.MPLS;
  }

  /** What a switch needs before anything is known: discovery probes go to the controller alone. */
  public static List<Flow> discovery() {
    return List.of(
        flow(Tables.PORT, PROBE, Match.of(Field.ETH_TYPE, Protocols.LLDP), TO_CONTROLLER),
        // These probes are broadcasts, which must not be flooded in from an edge port.
        flow(Tables.PORT, PROBE, Match.of(Field.ETH_TYPE, Protocols.BDDP), TO_CONTROLLER),
        // ARP that no port's flow admits. The check for in-band control sends such frames.
        flow(Tables.PORT, OTHERWISE, Match.of(Field.ETH_TYPE, Protocols.ARP), TO_CONTROLLER));
  }

  /** The tag that a switch's rules treat as its own. */
  public static Optional<Integer> ownTag(SwitchRules rules) {
    return rules.flows().values().stream()
        .filter(flow -> flow.nextTable().equals(OptionalInt.of(Tables.DELIVER)))
        .flatMap(flow -> routedTag(flow).filter(tag -> flow.equals(arrive(tag))).stream())
        .min(Comparator.naturalOrder());
  }

  /** The tags that a switch's rules lead to, its own included. */
  public static Set<Integer> routedTags(SwitchRules rules) {
    return rules.flows().values().stream()
        .flatMap(flow -> routedTag(flow).stream())
        .collect(toImmutableSet());
  }

  /** The hosts that a switch's rules know on its ports. */
  public static List<Host> hosts(Dpid dpid, SwitchRules rules) {
    List<Host> hosts = new ArrayList<>();
    for (Flow flow : rules.flows().values()) {
      long port = flow.key().match().value(Field.IN_PORT);
      long mac = flow.key().match().value(Field.ETH_SRC);
      if (flow.key().match().has(Field.ETH_SRC) && SwitchPort.isUsable(port)) {
        Host host = Host.of(Mac.of(mac), SwitchPort.of(dpid, (int) port), List.of());
        if (flow.equals(knownSource(host, Tables.HOST))
            || flow.equals(knownSource(host, Tables.RECIRCULATE))) {
          hosts.add(host);
        }
      }
    }
    return hosts;
  }

  /** The ports that a switch's rules take for links. */
  public static List<SwitchPort> linkPorts(Dpid dpid, SwitchRules rules) {
    List<SwitchPort> ports = new ArrayList<>();
    for (Flow flow : rules.flows().values()) {
      long port = flow.key().match().value(Field.IN_PORT);
      if (SwitchPort.isUsable(port)
          && (flow.equals(admitLink((int) port)) || flow.equals(admitTagged((int) port)))) {
        ports.add(SwitchPort.of(dpid, (int) port));
      }
    }
    return ports;
  }

  private static Optional<Integer> routedTag(Flow flow) {
    Match match = flow.key().match();
    return Optional.of((int) match.value(Field.VLAN_VID))
        .filter(
            vid ->
                flow.key().table() == Tables.ROUTE
                    && match.has(Field.VLAN_VID)
                    && vid <= Encoding.MAX_SWITCHES);
  }

  /** Of a shared link, the fabric takes only what has a tag or a label, as all its packets do. */
  static List<Flow> admitLink(int port, boolean shared) {
    return shared ? List.of(admitTagged(port), admit(port, LABELLED)) : List.of(admitLink(port));
  }

  static Flow admitLink(int port) {
    return admit(port, Match.any());
  }

  private static Flow admitTagged(int port) {
    return admit(port, TAGGED);
  }

  private static Flow admit(int port, Match packets) {
    return flow(Tables.PORT, ADMIT, packets.and(Field.IN_PORT, port), List.of())
        .thenTable(Tables.ROUTE);
  }

  static Flow admitEdge(int port) {
    return admitLink(port).thenTable(Tables.LEARN);
  }

  /** The controller gets only copies, so hosts find each other while it is down. */
  static List<Flow> learning() {
    List<Flow> flows = new ArrayList<>();
    ADDRESS_RESOLUTION.forEach(match -> flows.add(copyAlways(match)));
    flows.add(copy(OTHERWISE, Match.any()));
    return flows;
  }

  /** Copies these packets to the controller even if their source is known. */
  static Flow copyAlways(Match match) {
    return copy(SPECIAL, match);
  }

  /** Whether the flows of {@link #learning} do that for all of these packets. */
  static boolean isAlwaysCopied(Match match) {
    return ADDRESS_RESOLUTION.stream().anyMatch(copied -> copied.covers(match));
  }

  /** Drops hosts' answers to the controller's probes, which the learning table has copied. */
  static Flow dropProbeAnswers() {
    return flow(Tables.HOST, SPECIAL, TO_OWN_ADDRESS, List.of());
  }

  /** Returns the probes that the controller sends across the fabric to its own address. */
  static Flow returnProbes() {
    return flow(Tables.DELIVER, SPECIAL, TO_OWN_ADDRESS, TO_CONTROLLER);
  }

  static Flow knownSource(Host host, int nextTable) {
    Match source =
        Match.of(Field.IN_PORT, host.location().port()).and(Field.ETH_SRC, host.mac().value());
    return flow(Tables.LEARN, KNOWN, source, List.of()).thenTable(nextTable);
  }

  /** Outputs to a host of this switch, from the host table or the deliver table. */
  static Flow toLocalHost(int table, Host host) {
    return flow(table, KNOWN, to(host), List.of(Action.output(host.location().port())));
  }

  static Flow toRemoteHost(Host host, int egressTag) {
    return flow(Tables.HOST, KNOWN, to(host), Encoding.push(egressTag)).thenTable(Tables.ROUTE);
  }

  /** Takes broadcast, multicast and unknown unicast, in the host, flood or deliver table. */
  static Flow flood(int table, List<Action> copies) {
    return flow(table, OTHERWISE, Match.any(), copies);
  }

  static Flow arrive(int ownTag) {
    return flow(Tables.ROUTE, KNOWN, Encoding.towards(ownTag), List.of(Action.popVlan()))
        .thenTable(Tables.DELIVER);
  }

  static Flow primaryEntry(int egressTag, NextHops hops) {
    return flow(Tables.ROUTE, KNOWN, Encoding.towards(egressTag), List.of())
        .writing(hops.metadata())
        .thenTable(Tables.STATE);
  }

  /** Forwards b-flagged packets that are failing over. */
  static Flow backupEntry(int egressTag, NextHops hops) {
    Action mark = Action.setVlanPcp(Encoding.failingOver(hops.type()));
    return flagged(egressTag, Encoding.FAILING_OVER, List.of(mark, Action.output(hops.backup())));
  }

  /** An entry of the backup table, for packets with this PCP. */
  static Flow flagged(int egressTag, int pcp, List<Action> actions) {
    return flow(
        Tables.ROUTE, SPECIAL, Encoding.towards(egressTag).and(Field.VLAN_PCP, pcp), actions);
  }

  private static Flow copy(int priority, Match match) {
    return flow(Tables.LEARN, priority, match, TO_CONTROLLER).thenTable(Tables.HOST);
  }

  private static Match to(Host host) {
    return Match.of(Field.ETH_DST, host.mac().value());
  }

  static Flow flow(int table, int priority, Match match, List<Action> actions) {
    return Flow.of(FlowKey.of(table, priority, match), actions);
  }
}
