package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Sets;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;

/** Tells what a flow is for, so that a switch's refusal costs no more than that. */
public final class OptionalRules {
  /** No packet ever has this metadata. */
  private static final long TRIAL = Long.MAX_VALUE;

  private static final Set<Integer> HOST_TABLES = Set.of(Tables.LEARN, Tables.HOST, Tables.DELIVER);

  /** What a flow serves. */
  public enum Use {
    /** Routing, failover, discovery or the edge policy, which nothing can replace. */
    ROUTES,
    HOSTS,
    FLOOD_LIMIT,
    RECIRCULATION,
    DETOURS,
    LSPS
  }

  private OptionalRules() {}

  public static Use use(Flow flow) {
    Match match = flow.key().match();
    int table = flow.key().table();
    if (PolicyFlows.owns(flow.key())) {
      return Use.ROUTES;
    } else if (LspFlows.owns(flow)) {
      return Use.LSPS;
    } else if ((table == Tables.RECIRCULATE && usesLabels(flow))
        || CrowdedPorts.isShortcut(flow.key())) {
      return Use.RECIRCULATION;
    } else if (flow.meter().isPresent()) {
      return Use.FLOOD_LIMIT;
    } else if (table == Tables.SLICE
        || table == Tables.DETOUR
        || (match.value(Field.VLAN_PCP) > Encoding.FAILED_OVER
            && match.value(Field.VLAN_VID) <= Encoding.MAX_SWITCHES)) {
      return Use.DETOURS;
    }
    boolean namesHost =
        match.has(Field.ETH_SRC)
            || (match.has(Field.ETH_DST)
                && match.mask(Field.ETH_DST) == Match.EXACT
                && match.value(Field.ETH_DST) != PacketIn.CONTROLLER.value());
    return (HOST_TABLES.contains(table) && namesHost) || CrowdedPorts.isSolePort(flow.key())
        ? Use.HOSTS
        : Use.ROUTES;
  }

  public static boolean setsQueue(Flow flow) {
    return flow.actions().stream().anyMatch(action -> action.type() == Action.Type.SET_QUEUE);
  }

  public static boolean masksPorts(Flow flow) {
    Match match = flow.key().match();
    return match.mask(Field.L4_SRC) != Match.EXACT || match.mask(Field.L4_DST) != Match.EXACT;
  }

  public static boolean usesLabels(Flow flow) {
    return flow.key().match().has(Field.MPLS_LABEL) || flow.actions().contains(Action.pushMpls());
  }

  /** Whether an LSP needs a flow of a switch that it touches. Some flows serve all LSPs. */
  public static boolean serves(Flow flow, Dpid dpid, Lsp lsp) {
    Match match = flow.key().match();
    long id = match.has(Field.METADATA) ? match.value(Field.METADATA) : flow.metadata().orElse(0);
    for (UnidirectionalLsp direction : lsp.directions()) {
      boolean isEnd =
          (flow.key().table() == Tables.LSP_TAIL ? direction.egress() : direction.ingress())
              .dpid()
              .equals(dpid);
      if (match.has(Field.MPLS_LABEL)
          ? direction.paths().stream()
              .anyMatch(path -> path.label() == match.value(Field.MPLS_LABEL))
          : match.value(Field.ETH_TYPE) == Protocols.MPLS
              || (isEnd && (id == 0 || id == direction.id()))) {
        return true;
      }
    }
    return false;
  }

  /** A flow that asks as much of a switch, in the same table, but that no packet meets. */
  public static Flow trial(Flow flow) {
    Match original = flow.key().match();
    Set<Field> others = Sets.difference(original.fields().keySet(), Set.of(Field.METADATA));
    Match match = original.project(others, original::value).and(Field.METADATA, TRIAL);
    return Flow.of(
        FlowKey.of(flow.key().table(), flow.key().priority(), match),
        without(flow.actions(), Set.of(Action.Type.GROUP, Action.Type.SET_QUEUE)));
  }

  /** A flow that only chooses a queue, and that no packet meets. */
  public static Flow queueTrial() {
    return Flows.flow(
            Tables.STATE,
            1,
            Match.of(Field.METADATA, TRIAL),
            List.of(Action.setQueue(Encoding.DETOUR_QUEUE)))
        .thenTable(Tables.NEXT_HOP);
  }

  /** A wanted flow as a switch can have it that holds these rules and refuses these features. */
  static Optional<Flow> tailored(Flow flow, Set<Feature> refused, SwitchRules held) {
    if (refused.contains(Feature.ROOM_FOR_HOSTS)
        && use(flow) == Use.HOSTS
        && !held.flows().containsKey(flow.key())) {
      return Optional.empty();
    } else if (!refused.contains(Feature.QUEUES) || !setsQueue(flow)) {
      return Optional.of(flow);
    }
    Flow plain =
        Flow.of(
            flow.key(),
            without(flow.actions(), Set.of(Action.Type.SET_QUEUE)),
            flow.metadata(),
            flow.nextTable());
    return Optional.of(flow.meter().isPresent() ? plain.meteredBy(flow.meter().getAsInt()) : plain);
  }

  private static List<Action> without(List<Action> actions, Set<Action.Type> types) {
    return actions.stream()
        .filter(action -> !types.contains(action.type()))
        .collect(toImmutableList());
  }
}
