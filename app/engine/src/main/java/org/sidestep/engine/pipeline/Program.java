package org.sidestep.engine.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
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

  /** The same with the rules of these LSPs, on those of their switches that the fabric has. */
  public Program with(Collection<Lsp> lsps, Fabric fabric, Map<Dpid, Integer> tags) {
    Map<Dpid, Additions> added = new HashMap<>();
    LspCompiler.compile(
        lsps,
        fabric,
        tags,
        dpid ->
            added.computeIfAbsent(
                dpid,
                key ->
                    new Additions(
                        rules.getOrDefault(dpid, SwitchRules.none()),
                        stages.getOrDefault(dpid, List.of()))));
    added.keySet().retainAll(rules.keySet());
    Map<Dpid, SwitchRules> allRules = new HashMap<>(rules);
    Map<Dpid, List<Stage>> allStages = new HashMap<>(stages);
    added.forEach(
        (dpid, more) -> {
          allRules.put(dpid, more.rules());
          allStages.put(dpid, more.stages());
        });
    return new Program(allRules, allStages);
  }

  /** The stages of a switch's flows, in the order of {@link SwitchRules#flows}. */
  List<Stage> stages(Dpid dpid) {
    return requireNonNull(stages.get(dpid));
  }
}
