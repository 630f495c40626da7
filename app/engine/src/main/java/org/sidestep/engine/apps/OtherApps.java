package org.sidestep.engine.apps;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.model.EdgeRule;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.pipeline.PolicyFlows;
import org.sidestep.engine.rules.SwitchRules;

/** The rules of the host's other applications at one moment, and what Sidestep makes of them. */
@AutoValue
public abstract class OtherApps {
  /** How many problems of one kind are named. */
  private static final int MAX_NAMED = 10;

  /** The controller asks about the same fabric at every tick. */
  private volatile Map.@Nullable Entry<Fabric, ImmutableList<String>> latestConflicts;

  public abstract ImmutableSet<AppRule> rules();

  /** False while the host is still reading the rules, so that some may be missing. */
  public abstract boolean complete();

  /** What these rules ask of the edge ports. */
  public abstract EdgePolicy wanted();

  /** The requests and exceptions that the policy leaves out. */
  abstract ImmutableList<String> refusals();

  public static OtherApps none() {
    return of(List.of(), true);
  }

  public static OtherApps of(Collection<AppRule> rules, boolean complete) {
    Acl acl = new Acl(rules);
    Set<EdgeRule> usual = new LinkedHashSet<>(acl.rules());
    Map<Dpid, Set<EdgeRule>> special = new HashMap<>();
    Set<String> refusedRequests = new TreeSet<>();
    for (AppRule rule : rules) {
      List<EdgeRule> honouring = PacketRequests.rules(rule);
      if (rule.dpid().isEmpty()) {
        usual.addAll(honouring);
      } else if (!honouring.isEmpty()) {
        special.computeIfAbsent(rule.dpid().get(), key -> new LinkedHashSet<>()).addAll(honouring);
      }
      PacketRequests.problem(rule).ifPresent(refusedRequests::add);
    }
    special.values().forEach(own -> own.addAll(usual));
    List<String> refusals = bounded(refusedRequests, "more packet requests are not honoured");
    if (acl.overflowed()) {
      refusals.add(
          "the ACL's allowing rules are ignored, and its denials hold without exception: they"
              + " overlap so much that they need over "
              + Acl.MAX_EXCEPTION_RULES
              + " flows in each switch");
    }
    return new AutoValue_OtherApps(
        ImmutableSet.copyOf(rules),
        complete,
        EdgePolicy.everywhere(usual).replacing(special),
        ImmutableList.copyOf(refusals));
  }

  /** Whether the host would get IPv6 neighbour discovery without Sidestep, too. */
  public final boolean asksForNdp() {
    return rules().stream().anyMatch(PacketRequests::asksForNdp);
  }

  /**
   * What the edge ports are to do. Until the rules are {@link #complete}, a switch that has a
   * policy installed keeps it, so that no denial lapses when a controller takes over.
   */
  public final EdgePolicy policy(Map<Dpid, SwitchRules> installed) {
    if (complete()) {
      return wanted();
    }
    Map<Dpid, List<EdgeRule>> held =
        new HashMap<>(Maps.transformValues(installed, PolicyFlows::read));
    held.values().removeIf(List::isEmpty);
    return wanted().replacing(held);
  }

  /**
   * A few lines on what does not work once Sidestep has taken a fabric's ports: the requests that
   * it refuses, and the intents and flows that it hides. It takes time in proportion to the other
   * applications' rules, and none to Sidestep's.
   */
  public final List<String> conflicts(Fabric fabric) {
    Map.Entry<Fabric, ImmutableList<String>> known = latestConflicts;
    if (known == null || !known.getKey().equals(fabric)) {
      List<String> hidden =
          bounded(HiddenFlows.of(rules(), fabric), "more intents or applications are hidden");
      known = Map.entry(fabric, ImmutableList.copyOf(Iterables.concat(refusals(), hidden)));
      latestConflicts = known;
    }
    return known.getValue();
  }

  private static List<String> bounded(Collection<String> lines, String rest) {
    List<String> named = new ArrayList<>();
    lines.stream()
        .limit(lines.size() > MAX_NAMED + 1 ? MAX_NAMED : lines.size())
        .forEach(named::add);
    if (named.size() < lines.size()) {
      named.add((lines.size() - named.size()) + " " + rest);
    }
    return named;
  }
}
