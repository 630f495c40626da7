package org.sidestep.engine.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.SwitchRules;

/** The wanted rules of every switch, with the stage of an update at which each flow may go in. */
public final class Program {
  private final ImmutableSortedMap<Dpid, SwitchRules> rules;
  private final Map<Dpid, List<Stage>> stages;

  Program(Map<Dpid, SwitchRules> rules, Map<Dpid, List<Stage>> stages) {
    this.rules = ImmutableSortedMap.copyOf(rules);
    this.stages = stages;
  }

  public ImmutableSortedMap<Dpid, SwitchRules> rules() {
    return rules;
  }

  /** The stages of a switch's flows, in the order of {@link SwitchRules#flows}. */
  List<Stage> stages(Dpid dpid) {
    return requireNonNull(stages.get(dpid));
  }
}
