package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.model.EdgeRule;
import org.sidestep.engine.model.EdgeRule.Verdict;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Says which packets the fabric's {@link EdgePolicy} means to keep out, without a look at the
 * switches' rules. Each switch's policy is run as a switch of its own, which marks a packet by its
 * choice of a queue, so a {@link Classifier} can find the packets with the same verdict. Safe for
 * several threads.
 */
final class PolicyOracle {
  private static final Action DENY = Action.setQueue(1);
  private static final Action TRAP = Action.setQueue(2);

  private final EdgePolicy policy;

  /** Only for the switches that keep any packets out. */
  private final Map<Dpid, SimulatedSwitch> markers = new HashMap<>();

  PolicyOracle(Fabric fabric) {
    policy = fabric.limits().edgePolicy();
    Map<Set<EdgeRule>, SimulatedSwitch> shared = new HashMap<>();
    for (int node = 0; node < fabric.network().nodeCount(); node++) {
      Dpid dpid = fabric.dpid(node);
      if (policy.filtersAt(dpid)) {
        markers.put(dpid, shared.computeIfAbsent(policy.at(dpid), PolicyOracle::marker));
      }
    }
  }

  boolean keepsNothingOut() {
    return markers.isEmpty();
  }

  /** {@link Outcome#DENIED} or {@link Outcome#TRAPPED}; empty if the packet is to be forwarded. */
  Optional<Outcome> intended(SwitchPort from, Packet packet) {
    SimulatedSwitch marker = markers.get(from.dpid());
    if (marker == null) {
      return Optional.empty();
    }
    return marker.process(from, packet, port -> true).flows().stream()
        .flatMap(flow -> flow.actions().stream())
        .findAny()
        .map(mark -> mark.equals(DENY) ? Outcome.DENIED : Outcome.TRAPPED);
  }

  /** The packets from that port for which the same is intended. */
  int alike(SwitchPort from, Packet packet, Classifier classifier) {
    SimulatedSwitch marker = markers.get(from.dpid());
    return marker == null
        ? Bdd.ALL
        : classifier.alike(marker, marker.process(from, packet, port -> true), packet);
  }

  /** The rules without the flows that stop a packet just as the policy says. */
  Map<Dpid, SwitchRules> withoutPolicy(Map<Dpid, SwitchRules> rules) {
    return Maps.transformEntries(
        rules,
        (dpid, held) -> {
          Set<FlowKey> stops =
              policy.at(dpid).stream()
                  .filter(rule -> !rule.verdict().forwards())
                  .map(rule -> FlowKey.of(0, rule.priority(), rule.match()))
                  .collect(toImmutableSet());
          List<Flow> kept =
              held.flows().values().stream()
                  .filter(
                      flow -> flow.nextTable().isPresent() || !stops.contains(inTableZero(flow)))
                  .collect(toImmutableList());
          return SwitchRules.of(kept, held.groups().values(), held.meters().values());
        });
  }

  private static FlowKey inTableZero(Flow flow) {
    return FlowKey.of(0, flow.key().priority(), flow.key().match());
  }

  private static SimulatedSwitch marker(Set<EdgeRule> rules) {
    List<Flow> flows = rules.stream().map(PolicyOracle::marking).collect(toImmutableList());
    return new SimulatedSwitch(SwitchRules.of(flows, List.of()));
  }

  private static Flow marking(EdgeRule rule) {
    Action mark = rule.verdict() == Verdict.DENY ? DENY : TRAP;
    return Flow.of(
        FlowKey.of(0, rule.priority(), rule.match()),
        rule.verdict().forwards() ? List.of() : List.of(mark));
  }
}
