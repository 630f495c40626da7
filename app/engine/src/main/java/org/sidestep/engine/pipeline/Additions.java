package org.sidestep.engine.pipeline;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/** One switch's rules, to which more are being added. A flow replaces the one with its key. */
final class Additions {
  private final Map<FlowKey, Flow> flows;
  private final Map<FlowKey, Stage> stages = new LinkedHashMap<>();
  private final GroupTable groups = new GroupTable();
  private final List<Meter> meters = new ArrayList<>();

  /** {@code flowStages} are in the order of the flows. */
  Additions(SwitchRules rules, List<Stage> flowStages) {
    flows = new LinkedHashMap<>(rules.flows());
    Iterator<Stage> stage = flowStages.iterator();
    flows.keySet().forEach(key -> stages.put(key, stage.next()));
    groups.adopt(rules.groups());
  }

  void put(Phase phase, int rank, Flow flow) {
    flows.put(flow.key(), flow);
    stages.put(flow.key(), Stage.of(phase, rank));
  }

  void put(Meter meter) {
    meters.add(meter);
  }

  GroupTable groups() {
    return groups;
  }

  SwitchRules rules() {
    return SwitchRules.of(flows.values(), groups.groups(), meters);
  }

  List<Stage> stages() {
    return List.copyOf(stages.values());
  }
}
