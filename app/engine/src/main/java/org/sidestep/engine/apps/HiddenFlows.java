package org.sidestep.engine.apps;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.SetMultimap;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;

/** Finds the flows of other applications that lie below Sidestep's, at the ports that it takes. */
final class HiddenFlows {
  private static final int MAX_SWITCHES_NAMED = 5;

  private HiddenFlows() {}

  /** One line for each owner of such flows, in the order of their names. */
  static List<String> of(Collection<AppRule> rules, Fabric fabric) {
    SetMultimap<String, String> switches = MultimapBuilder.treeKeys().treeSetValues().build();
    for (AppRule rule : rules) {
      int node = rule.dpid().map(fabric::node).orElse(Network.NONE);
      if (node != Network.NONE && isHidden(rule, fabric, node)) {
        switches.put(rule.owner(), fabric.network().nodes().get(node).id());
      }
    }
    return switches.asMap().entrySet().stream()
        .map(owner -> describe(owner.getKey(), owner.getValue()))
        .collect(toImmutableList());
  }

  private static boolean isHidden(AppRule rule, Fabric fabric, int node) {
    if (rule.isRequest() || rule.isAclEntry() || Flows.outranksPorts(rule.priority())) {
      return false;
    }
    Match match = rule.match();
    boolean hiddenOnLinks = !fabric.limits().sharedLinks() || Flows.isTakenFromSharedLinks(match);
    if (!match.has(Field.IN_PORT)) {
      return !fabric.edgePorts(node).isEmpty()
          || (hiddenOnLinks && fabric.network().degree(node) > 0);
    } else if (!SwitchPort.isUsable(match.value(Field.IN_PORT))) {
      return false;
    }
    SwitchPort port = SwitchPort.of(fabric.dpid(node), (int) match.value(Field.IN_PORT));
    return fabric.edgePorts().contains(port) || (hiddenOnLinks && fabric.arc(port) != Network.NONE);
  }

  private static String describe(String owner, Collection<String> switches) {
    int unnamed = switches.size() - MAX_SWITCHES_NAMED;
    return owner
        + " is hidden in "
        + switches.stream().limit(MAX_SWITCHES_NAMED).collect(Collectors.joining(", "))
        + (unnamed > 0 ? " and " + unnamed + " more" : "")
        + ": its flows get no packets from the ports that Sidestep has taken";
  }
}
