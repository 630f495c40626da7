package org.sidestep.engine.pipeline;

import com.google.common.math.LongMath;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.sidestep.engine.lsp.LspPath;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.Selector;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The flows of LSPs. A selector writes its unidirectional LSP's id into the metadata, a gate meters
 * the packets that really go to the unidirectional LSP's egress, and the head entry labels and
 * counts them. The tail entry counts those that arrive.
 *
 * <p>A packet that meets a dead link gets a VLAN tag over its labels and goes back along its path.
 * The tag is the same for all LSPs, so all that share two ports share one group.
 *
 * <p>No label is pushed or popped on a packet that came in with a tag: Open vSwitch changes labels
 * before tags, whatever the order of the actions, and Linux refuses to push or pop one under a tag.
 * It does let a label be rewritten there.
 */
public final class LspFlows {
  /** The queue of reserved traffic, above all other. */
  public static final int RESERVED_QUEUE = 2;

  /** The table whose flows count what each unidirectional LSP is offered. */
  public static final int HEAD_TABLE = Tables.LSP_HEAD;

  /** The table whose flows count what each unidirectional LSP has brought to its egress switch. */
  public static final int TAIL_TABLE = Tables.LSP_TAIL;

  /** Marks a packet that is on the reverse path. No switch has this tag. */
  static final int TURNED_BACK = Encoding.MAX_SWITCHES + 1;

  /**
   * The PCP of a packet that is on the reverse path along a bypass, with only the bypass's label.
   */
  static final int OFF_BYPASS = 1;

  private static final int OTHERWISE = 10;
  private static final int KNOWN = 20;

  /** These lie above the fabric's flows in the host and route tables. */
  private static final int GATE = 100;

  private static final int OUTER_LABEL = 110;
  private static final long GROUP_BIT = 1L << 40;

  /** A meter lets this much traffic through at once, as switches and hosts both send in batches. */
  private static final double BURST_SECONDS = 0.2;

  private static final long LEAST_BURST_BYTES = 16_000;

  private static final Set<Integer> TABLES =
      Set.of(Tables.LSP_SELECT, Tables.LSP_HEAD, Tables.LSP_LABEL, Tables.LSP_TAIL);

  private LspFlows() {}

  /** Whether a flow lies in the LSPs' tables, matches labelled packets, or is an LSP's gate. */
  static boolean owns(Flow flow) {
    return TABLES.contains(flow.key().table())
        || flow.key().match().value(Field.ETH_TYPE) == Protocols.MPLS
        || flow.nextTable().equals(OptionalInt.of(Tables.LSP_HEAD));
  }

  /**
   * The flow that labels a unidirectional LSP's packets. Open vSwitch counts here even what the
   * meter drops.
   */
  public static FlowKey head(UnidirectionalLsp direction) {
    return FlowKey.of(Tables.LSP_HEAD, KNOWN, Match.of(Field.METADATA, direction.id()));
  }

  /**
   * The flow that a unidirectional LSP's packets meet once their label is off, whichever path they
   * took.
   */
  public static FlowKey tail(UnidirectionalLsp direction) {
    return FlowKey.of(TAIL_TABLE, KNOWN, Match.of(Field.METADATA, direction.id()));
  }

  /** Whether the rules of a unidirectional LSP's head send any packets onto it. */
  public static boolean selects(SwitchRules rules, UnidirectionalLsp direction) {
    Flow own = select(direction);
    return rules.flows().values().stream()
        .anyMatch(
            flow ->
                flow.key().table() == Tables.LSP_SELECT && flow.metadata().equals(own.metadata()));
  }

  static Flow admitEdge(int port) {
    return Flows.admitEdge(port).thenTable(Tables.LSP_SELECT);
  }

  static Flow unselected() {
    return Flows.flow(Tables.LSP_SELECT, OTHERWISE, Match.any(), List.of()).thenTable(Tables.LEARN);
  }

  static Flow select(UnidirectionalLsp direction) {
    Selector selector = direction.selector();
    Match match = Match.of(Field.NO_VLAN, 0).and(Field.ETH_TYPE, selector.ethType());
    match = within(match, selector.from(), Field.IPV4_SRC, Field.IPV6_SRC_HIGH, Field.IPV6_SRC_LOW);
    match = within(match, selector.to(), Field.IPV4_DST, Field.IPV6_DST_HIGH, Field.IPV6_DST_LOW);
    for (Map.Entry<Field, Integer> field : selector.fields().entrySet()) {
      match = match.and(field.getKey(), field.getValue());
    }
    if (direction.ingress().port().isPresent()) {
      match = match.and(Field.IN_PORT, direction.ingress().port().get());
    }
    return Flows.flow(Tables.LSP_SELECT, KNOWN + direction.specificity(), match, List.of())
        .writing(direction.id())
        .thenTable(Tables.LEARN);
  }

  private static Match within(Match match, IpPrefix prefix, Field v4, Field high, Field low) {
    return prefix.isV6()
        ? match
            .andBits(high, prefix.high(), prefix.highMask())
            .andBits(low, prefix.low(), prefix.lowMask())
        : match.andBits(v4, prefix.high() >>> Integer.SIZE, prefix.highMask() >>> Integer.SIZE);
  }

  /**
   * A unidirectional LSP with an egress port takes all selected unicast. Any other takes only what
   * the fabric would bring to its egress switch, so a host that is elsewhere is never cut off.
   */
  static Flow gate(UnidirectionalLsp direction, int egressTag) {
    Match selected = Match.of(Field.METADATA, direction.id());
    Flow gate =
        direction.egress().port().isPresent()
            ? Flows.flow(
                Tables.HOST, GATE, selected.andBits(Field.ETH_DST, 0, GROUP_BIT), List.of())
            : Flows.flow(
                Tables.ROUTE,
                GATE,
                selected.and(Field.VLAN_VID, egressTag),
                List.of(Action.popVlan()));
    return gate.thenTable(Tables.LSP_HEAD);
  }

  static Meter meter(LspSpec spec, UnidirectionalLsp direction) {
    double burst =
        Math.max(
            BURST_SECONDS * (double) spec.rate(),
            (double) (Byte.SIZE * Math.max(LEAST_BURST_BYTES, spec.burst().orElse(0))));
    return Meter.of(
        direction.meter(),
        LongMath.divide(spec.rate(), 1000, RoundingMode.UP),
        (long) Math.ceil(burst / 1000));
  }

  /** Fabric traffic always has a tag here, so no host can send a packet that matches. */
  static Flow labelled() {
    return Flows.flow(
            Tables.ROUTE,
            GATE,
            Match.of(Field.NO_VLAN, 0).and(Field.ETH_TYPE, Protocols.MPLS),
            List.of())
        .thenTable(Tables.LSP_LABEL);
  }

  static Flow onPath(LspPath path, int inPort, List<Action> actions) {
    return Flows.flow(Tables.LSP_LABEL, KNOWN, label(path).and(Field.IN_PORT, inPort), actions);
  }

  static Flow onBypass(LspPath path, List<Action> actions) {
    return Flows.flow(Tables.ROUTE, OUTER_LABEL, label(path).and(Field.NO_VLAN, 0), actions);
  }

  static Flow turnedBack(LspPath path, List<Action> actions) {
    return Flows.flow(
        Tables.ROUTE, OUTER_LABEL, label(path).and(Field.VLAN_VID, TURNED_BACK), actions);
  }

  /** Outranks the flow of an earlier release, which takes packets that still have both labels. */
  static Flow backFromBypass(LspPath path, List<Action> actions) {
    return Flows.flow(
        Tables.ROUTE,
        OUTER_LABEL + 1,
        label(path).and(Field.VLAN_VID, TURNED_BACK).and(Field.VLAN_PCP, OFF_BYPASS),
        actions);
  }

  private static Match label(LspPath path) {
    return Match.of(Field.ETH_TYPE, Protocols.MPLS).and(Field.MPLS_LABEL, path.label());
  }
}
