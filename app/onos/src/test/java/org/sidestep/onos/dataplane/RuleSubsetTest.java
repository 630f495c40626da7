package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.SwitchRules;

/** Every rule that the engine emits is one that ONOS keeps, and reads back as it was written. */
class RuleSubsetTest {
  @RepeatedTest(25)
  void onARandomNetwork(RepetitionInfo repetition) {
    Random random = new Random(repetition.getCurrentRepetition());
    Program program =
        Networks.compileWithDetours(Fabric.conventional(Networks.random(random, 7)), random);

    for (SwitchRules rules : program.rules().values()) {
      assertThat(RuleWire.rules(RuleWire.encode(rules))).isEqualTo(rules);
      Set<FlowRule> distinct = new HashSet<>();
      for (Flow flow : rules.flows().values()) {
        FlowRule rule = ToOnos.flow(FakeOnos.APP, FakeOnos.DEVICE, flow);
        assertThat(distinct.add(rule)).isTrue();
        assertThat(SwitchDump.HeldFlow.of(WireForms.flow(rule)).flow()).contains(flow);
      }
      for (Group group : rules.groups().values()) {
        GroupDescription description = ToOnos.group(FakeOnos.APP, FakeOnos.DEVICE, group);
        assertThat(SwitchDump.HeldGroup.of(WireForms.group(description)).group()).contains(group);
        assertThat(FromOnos.group(group.id(), description).group()).contains(group);
      }
    }
  }

  @Test
  void aQueueInABucketIsCaught() {
    Group group =
        Group.of(
            1, Group.Type.ALL, List.of(Bucket.of(List.of(Action.setQueue(1), Action.output(1)))));

    assertThatThrownBy(() -> WireForms.group(ToOnos.group(FakeOnos.APP, FakeOnos.DEVICE, group)))
        .hasMessageContaining("strips a queue");
  }

  @Test
  void aReplacementKeepsTheIdOfItsPredecessor() {
    Flow before = Flows.discovery().get(0);
    Flow after = Flow.of(before.key(), List.of());

    assertThat(ToOnos.flow(FakeOnos.APP, FakeOnos.DEVICE, after).id())
        .isEqualTo(ToOnos.flow(FakeOnos.APP, FakeOnos.DEVICE, before).id());
  }
}
