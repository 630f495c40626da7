package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The hosts' packets that are denied, or that the controller wants to see. It applies once, at the
 * edge port where a packet enters. A packet that matches no rule is forwarded.
 */
@AutoValue
public abstract class EdgePolicy {
  abstract ImmutableSet<EdgeRule> usual();

  /** The switches that have rules of their own in place of the usual ones. */
  abstract ImmutableMap<Dpid, ImmutableSet<EdgeRule>> special();

  public static EdgePolicy none() {
    return everywhere(ImmutableSet.of());
  }

  public static EdgePolicy everywhere(Collection<EdgeRule> rules) {
    return new AutoValue_EdgePolicy(ImmutableSet.copyOf(rules), ImmutableMap.of());
  }

  /** The same policy, but with just these rules at these switches. */
  public final EdgePolicy replacing(Map<Dpid, ? extends Collection<EdgeRule>> bySwitch) {
    Map<Dpid, ImmutableSet<EdgeRule>> all = new LinkedHashMap<>(special());
    bySwitch.forEach((dpid, rules) -> all.put(dpid, ImmutableSet.copyOf(rules)));
    return new AutoValue_EdgePolicy(usual(), ImmutableMap.copyOf(all));
  }

  public final ImmutableSet<EdgeRule> at(Dpid dpid) {
    return special().getOrDefault(dpid, usual());
  }

  /** Whether a switch keeps any packets out of the fabric. */
  public final boolean filtersAt(Dpid dpid) {
    return at(dpid).stream().anyMatch(rule -> !rule.verdict().forwards());
  }
}
