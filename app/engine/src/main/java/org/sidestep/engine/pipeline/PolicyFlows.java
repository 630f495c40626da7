package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.Collection;
import java.util.List;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.model.EdgeRule;
import org.sidestep.engine.model.EdgeRule.Verdict;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.pipeline.SwitchProgram.Layer;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The flows of an {@link EdgePolicy}. Its table comes first for every packet from an edge port, so
 * it holds for LSPs and under any failure. A switch that denies and traps nothing has no such
 * table.
 */
public final class PolicyFlows {
  private static final int OTHERWISE = 0;

  private PolicyFlows() {}

  /** The rules that a switch's policy table holds. It does not show which packets are copied. */
  public static List<EdgeRule> read(SwitchRules rules) {
    return rules.flows().values().stream()
        .filter(flow -> flow.key().table() == Tables.POLICY && flow.key().priority() > OTHERWISE)
        .map(flow -> EdgeRule.of(flow.key().priority(), flow.key().match(), verdict(flow)))
        .collect(toImmutableList());
  }

  /** The flows that send packets to the controller alone. */
  public static List<Flow> traps(EdgePolicy policy, Dpid dpid) {
    return policy.at(dpid).stream()
        .filter(rule -> rule.verdict() == Verdict.TRAP)
        .map(PolicyFlows::flow)
        .collect(toImmutableList());
  }

  /** Whether a policy needs any flow in a switch that has edge ports. */
  static boolean areNeeded(EdgePolicy policy, Dpid dpid) {
    return policy.filtersAt(dpid) || policy.at(dpid).stream().anyMatch(PolicyFlows::needsCopyFlow);
  }

  /**
   * Adds the flows, which go in from the highest priority down and before the ports are led to
   * them. So no exception is ever there without the denials above it, or the reverse.
   */
  static void add(EdgePolicy policy, Dpid dpid, Collection<SwitchPort> edgePorts, Layer rules) {
    for (EdgeRule rule : policy.at(dpid)) {
      // The learning table makes the copy, or else an unknown source would cause two.
      if (needsCopyFlow(rule)) {
        rules.add(Phase.SUPPORT, 0, Flows.copyAlways(rule.match()));
      }
    }
    if (!policy.filtersAt(dpid)) {
      return;
    }
    rules.add(Phase.SUPPORT, 0, pass(Tables.LSP_SELECT).thenTable(Tables.LEARN));
    rules.add(Phase.SUPPORT, 0, pass(Tables.POLICY).thenTable(Tables.LSP_SELECT));
    policy.at(dpid).forEach(rule -> rules.add(Phase.ADMIT_EDGES, -rule.priority(), flow(rule)));
    for (SwitchPort port : edgePorts) {
      rules.replace(Phase.ADMIT_EDGES, 0, Flows.admitEdge(port.port()).thenTable(Tables.POLICY));
    }
  }

  /** Whether these rules lead all edge ports through the policy, and on to the LSPs' selectors. */
  static boolean areIn(Layer rules) {
    return rules.has(pass(Tables.POLICY).key());
  }

  static boolean owns(FlowKey key) {
    return key.table() == Tables.POLICY
        || (key.table() == Tables.LSP_SELECT && key.priority() == OTHERWISE);
  }

  private static boolean needsCopyFlow(EdgeRule rule) {
    return rule.verdict() == Verdict.COPY && !Flows.isAlwaysCopied(rule.match());
  }

  private static Flow pass(int table) {
    return Flows.flow(table, OTHERWISE, Match.any(), List.of());
  }

  private static Flow flow(EdgeRule rule) {
    List<Action> actions =
        rule.verdict() == Verdict.TRAP ? List.of(Action.outputController()) : List.of();
    Flow flow = Flows.flow(Tables.POLICY, rule.priority(), rule.match(), actions);
    return rule.verdict().forwards() ? flow.thenTable(Tables.LSP_SELECT) : flow;
  }

  private static Verdict verdict(Flow flow) {
    if (flow.nextTable().isPresent()) {
      return Verdict.FORWARD;
    }
    return flow.actions().isEmpty() ? Verdict.DENY : Verdict.TRAP;
  }
}
