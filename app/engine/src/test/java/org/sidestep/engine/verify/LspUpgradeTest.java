package org.sidestep.engine.verify;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.LspClaims;
import org.sidestep.engine.Networks;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.lsp.Readings;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.LspFlows;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.Store;

/**
 * From the first release's rules, in which packets turn back along a partial path with both labels
 * and the egress switch has no tail flow, to the present ones.
 */
class LspUpgradeTest {
  private static final Action POP_OUTER = Action.popMpls(Protocols.MPLS);
  private static final ImmutableList<Action> POP_BOTH =
      ImmutableList.of(Action.popVlan(), POP_OUTER);
  private static final int TURNED_BACK = 2047;

  /** The LSP takes l0, and its partial path l1, l2 and l3. */
  private final Fabric fabric =
      Fabric.conventional(
          Networks.changed(
              Networks.of(4, 0, 1, 0, 2, 2, 3, 3, 1), link -> Networks.sized(link, 10)));

  private final LspManager manager = new LspManager(Store.inMemory(), state -> {}, line -> {});

  @BeforeEach
  void reroute() {
    LspSettings settings = LspSettings.builder().build();
    manager.review(fabric, settings, Optional.empty(), Duration.ZERO);
    manager.edit(
        Edit.add(
            SpecJson.read(
                JsonNodeFactory.instance
                    .objectNode()
                    .put("name", "voice")
                    .put("from", "10.0.0.0/8")
                    .put("to", "11.0.0.0/8")
                    .put("ingress", "n0")
                    .put("egress", "n1")
                    .put("bandwidth", "4M"))),
        false);
    Map<SwitchPort, Double> loads = new HashMap<>();
    for (int arc = 0; arc < 8; arc++) {
      loads.put(fabric.start(arc), arc == 0 ? 10e6 : 0);
    }
    Readings readings = Readings.of(loads, Map.of(direction().id(), 4e6));
    manager.review(fabric, settings, Optional.of(readings), Duration.ofSeconds(10));
    assertThat(direction().taken()).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(ints = {Network.NONE, 0, 1, 2, 3})
  void aPacketArrivesWhateverTheUpdateDoesWhileItIsUnderWay(int deadLink) {
    Program wanted =
        Networks.compile(fabric)
            .with(manager.state().lsps().values(), fabric, SwitchTags.of(fabric), Program.empty());
    Map<Dpid, SwitchRules> rules =
        new HashMap<>(Maps.transformValues(wanted.rules(), this::released));
    LspClaim claim =
        Iterables.getOnlyElement(LspClaims.of(manager.state().lsps().values(), fabric));
    List<Map<Dpid, SwitchRules>> sinceDrain = Lists.newArrayList(List.of(Map.copyOf(rules)));
    for (Step step : UpdateOrder.steps(Map.copyOf(rules), wanted)) {
      if (step.afterDrain()) {
        sinceDrain.subList(0, sinceDrain.size() - 1).clear();
      }
      for (Dpid dpid : step.changes().keySet()) {
        rules.put(dpid, rules.get(dpid).after(step.changes().get(dpid)));
        sinceDrain.add(Map.copyOf(rules));
        assertArrives(claim, claim.from(), claim.packet(), sinceDrain, deadLink);
      }
    }
    assertThat(rules).isEqualTo(wanted.rules());
  }

  /** Each switch may hold any of these states, but none older than the switch before it had. */
  private void assertArrives(
      LspClaim claim,
      SwitchPort in,
      Packet packet,
      List<Map<Dpid, SwitchRules>> states,
      int deadLink) {
    for (int i = 0; i < states.size(); i++) {
      SimulatedSwitch simulated = new SimulatedSwitch(states.get(i).get(in.dpid()));
      IntPredicate up = port -> isUp(SwitchPort.of(in.dpid(), port), deadLink);
      Hop hop = simulated.process(in, packet, up);
      if (hop.flows().stream().anyMatch(flow -> flow.actions().equals(POP_BOTH))) {
        // The simulated switch refuses this as the kernel does. In userspace it works.
        hop = simulated.process(in, packet.edited(Action.popVlan()).edited(POP_OUTER), up);
      }
      assertThat(hop.outputs()).as("%s", hop).hasSize(1);
      Hop.Output out = hop.outputs().get(0);
      if (out.port().equals(claim.to())) {
        assertThat(out.packet()).isEqualTo(claim.packet());
      } else {
        assertThat(isUp(out.port(), deadLink)).isTrue();
        SwitchPort next = fabric.start(Network.reverse(fabric.arc(out.port())));
        assertArrives(claim, next, out.packet(), states.subList(i, states.size()), deadLink);
      }
    }
  }

  private boolean isUp(SwitchPort port, int deadLink) {
    return fabric.arc(port) == Network.NONE || Network.linkOf(fabric.arc(port)) != deadLink;
  }

  private SwitchRules released(SwitchRules present) {
    Map<Action, Action> renumbered = new HashMap<>();
    List<Group> groups = new ArrayList<>();
    for (Group group : present.groups().values()) {
      Bucket last = Iterables.getLast(group.buckets());
      if (last.actions().contains(POP_OUTER)) {
        List<Action> back =
            List.of(Action.pushVlan(), Action.setVlanVid(TURNED_BACK), Action.outputInPort());
        List<Bucket> buckets = List.of(group.buckets().get(0), Bucket.of(last.watchPort(), back));
        groups.add(Group.of(group.id() + 1, group.type(), buckets));
        renumbered.put(Action.group(group.id()), Action.group(group.id() + 1));
      } else {
        groups.add(group);
      }
    }
    List<Flow> flows = new ArrayList<>();
    for (Flow flow : present.flows().values()) {
      Match match = flow.key().match();
      if (match.has(Field.MPLS_LABEL) && match.has(Field.VLAN_PCP)) {
        Match anyPcp = Match.of(Maps.filterKeys(match.fields(), field -> field != Field.VLAN_PCP));
        FlowKey key = FlowKey.of(flow.key().table(), flow.key().priority() - 1, anyPcp);
        flows.add(Flow.of(key, POP_BOTH).thenTable(flow.nextTable().getAsInt()));
      } else if (flow.nextTable().orElse(0) == LspFlows.TAIL_TABLE) {
        Flow tail = present.flows().get(LspFlows.tail(direction()));
        flows.add(Flow.of(flow.key(), flow.actions()).thenTable(tail.nextTable().getAsInt()));
      } else if (flow.actions().stream().anyMatch(renumbered::containsKey)) {
        flows.add(
            Flow.of(
                flow.key(),
                Lists.transform(flow.actions(), any -> renumbered.getOrDefault(any, any))));
      } else if (flow.key().table() != LspFlows.TAIL_TABLE) {
        flows.add(flow);
      }
    }
    return SwitchRules.of(flows, groups, present.meters().values());
  }

  private UnidirectionalLsp direction() {
    return manager.state().lsps().get("voice").directions().get(0);
  }
}
