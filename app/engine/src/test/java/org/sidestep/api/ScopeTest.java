package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.answer.PreviewAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.control.publish.Snapshot.State;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;

/** A ring of five switches, a to e, with a chord from a to c. */
class ScopeTest {
  private static final Map<String, Dpid> NAMES =
      Map.of("a", Dpid.of(1), "b", Dpid.of(2), "c", Dpid.of(3), "d", Dpid.of(4), "e", Dpid.of(5));

  private final FakeNetwork network =
      new FakeNetwork(Networks.of(5, 0, 1, 1, 2, 2, 3, 3, 4, 4, 0, 0, 2));
  private final List<Host> hosts = network.wiring.hosts();

  @Test
  void whatIsLeftGetsNoRuleAndThePortsThatFaceItAreNoEdgePorts() {
    network.restart(settings("{'leave': ['d', 'e', 'b/1', 'of:00000000000000ff']}"));
    Snapshot snapshot = network.run(3000);

    assertThat(snapshot.state()).isEqualTo(State.CONVERGED);
    assertThat(programmed()).containsExactlyInAnyOrder(1L, 2L, 3L);
    assertThat(snapshot.view().fabric().edgePorts()).containsExactly(port(1, 1), port(3, 1));
    assertThat(network.verify(1).ok()).isTrue();
    assertThat(Replies.text(StatusAnswer.class, Replies.json(get("status", Map.of()))))
        .contains(
            "Left out  n3, n4, n0/3 (faces n4/3), n1/1, n2/3 (faces n3/2)\n",
            "Not found of:00000000000000ff");
  }

  @Test
  void aPortThatFacedALeftSwitchBecomesAnEdgePortOnlyAfterItHasBeenDown() {
    network.restart(settings("{'leave': ['e']}"));
    network.run(3000);
    network.silence(4);
    network.disconnect(Dpid.of(5));
    assertThat(network.run(30_000).view().fabric().edgePorts()).doesNotContain(port(1, 3));

    network.downPorts.add(port(1, 3));
    network.run(100);
    network.downPorts.clear();

    assertThat(network.run(3000).view().fabric().edgePorts()).contains(port(1, 3));
  }

  @Test
  void aRestartFloodsNothingIntoALeftSwitchThatReconnectsLate() {
    network.restart(settings("{'leave': ['e']}"));
    network.run(3000);
    network.rulesChanged = 0;
    network.disconnect(Dpid.of(5));
    network.restart(settings("{'leave': ['e']}"));
    network.run(8000);
    network.connect(Dpid.of(5));

    assertThat(network.run(1000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.rulesChanged).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void noPacketOfAnotherApplicationIsLostInATakeoverOrAHandBack(int seed) {
    network.latencies = Optional.of(new Random(seed));
    List<String> lost = new ArrayList<>();
    network.afterChange = () -> lost.addAll(undelivered(hosts));
    // This switch is read late, so the ports of the others have had their hold long before.
    network.mute.add(Dpid.of(4));
    network.restart(settings("{}"));
    network.run(2000);
    network.mute.clear();
    network.connect(Dpid.of(4));
    assertThat(network.run(10_000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.verify(1).pairs()).isEqualTo(20);
    assertThat(network.verify(1).ok()).isTrue();

    assertThat(change("{'take': []}").state()).isEqualTo(State.CONVERGED);
    assertThat(programmed()).isEmpty();
    assertThat(change("{}").view().fabric().hosts()).hasSize(5);
    assertThat(lost).isEmpty();
  }

  @Test
  void eachHalfKeepsItsTrafficWhileOneIsHandedBack() {
    network.restart(settings("{}"));
    network.run(3000);
    List<String> lost = new ArrayList<>();
    network.afterChange =
        () -> {
          lost.addAll(undelivered(List.of(hosts.get(0), hosts.get(3))));
          lost.addAll(undelivered(List.of(hosts.get(1), hosts.get(2), hosts.get(4))));
        };

    Snapshot snapshot = change("{'leave': ['e', 'b', 'c/1']}");

    assertThat(snapshot.state()).isEqualTo(State.CONVERGED);
    assertThat(snapshot.view().cables()).hasSize(2);
    assertThat(programmed()).containsExactlyInAnyOrder(1L, 3L, 4L);
    assertThat(lost).isEmpty();
  }

  @Test
  void aSwitchThatLeftWhileNoControllerRanIsEmptiedEvenIfItRefusesAtFirst() {
    network.run(3000);
    network.rejecting.add(Dpid.of(5));
    network.restart(settings("{'leave': ['e']}"));
    Snapshot refused = network.run(20_000);
    assertThat(refused.state()).isEqualTo(State.CONVERGING);
    assertThat(refused.problems()).singleElement().asString().contains("keeps Sidestep's rules");

    network.rejecting.clear();

    assertThat(network.run(5000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.controller.snapshot().problems()).isEmpty();
    assertThat(programmed()).containsExactlyInAnyOrder(1L, 2L, 3L, 4L);
  }

  @Test
  void anInvalidScopeNeitherTakesNorHandsBack() {
    network.run(3000);
    network.rulesChanged = 0;
    network.restart(network.settings().scope(Scope.invalid("a typo")).build());

    assertThat(network.run(20_000).state()).isEqualTo(State.STALLED);
    assertThat(network.controller.snapshot().problems())
        .singleElement()
        .asString()
        .contains("a typo");
    assertThat(network.rulesChanged).isZero();
  }

  @Test
  void aPreviewSaysWhatAnotherScopeWouldLeaveUnprotectedAndWritesNothing() {
    network.run(3000);
    network.rulesChanged = 0;

    JsonNode preview = Replies.json(get("preview", Map.of("leave", List.of("n4", "n1/1"))));

    assertThat(Replies.text(PreviewAnswer.class, preview))
        .contains(
            "Takes     4 switches, 4 links, 3 known hosts",
            "No backup l2\n",
            "Left out  n4, n0/3 (faces n4/3), n1/1, n3/3 (faces n4/2)",
            "Apart     2 known hosts");
    assertThat(
            Replies.json(get("preview", Map.of("take", List.of("n0", "n3"))))
                .at("/routes/unreachable")
                .asInt())
        .isEqualTo(2);
    assertThat(get("preview", Map.of("take", List.of("n9"))).status()).isEqualTo(400);
    network.run(3000);
    assertThat(network.rulesChanged).isZero();
  }

  @Test
  void whatIsSaidOfAPortWinsOverWhatIsSaidOfItsSwitch() {
    Scope scope = scope("{'take': ['a', 'b/2'], 'leave': ['a/1', 'b']}");

    assertThat(List.of(port(1, 1), port(1, 2), port(2, 1), port(2, 2), port(3, 1)))
        .filteredOn(port -> scope.takes(port))
        .containsExactly(port(1, 2), port(2, 2));
    assertThat(NAMES.values())
        .filteredOn(dpid -> scope.takes(dpid))
        .containsExactlyInAnyOrder(Dpid.of(1), Dpid.of(2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "[] | give an object",
        "{'tkae': []} | unknown member 'tkae'",
        "{'take': null} | take must be a list",
        "{'leave': 'a'} | leave must be a list",
        "{'leave': [{}]} | no name",
        "{'leave': ['f']} | no switch is called 'f'",
        "{'leave': ['of:1']} | 16 hexadecimal digits",
        "{'leave': ['a/eth0']} | port's number",
        "{'leave': ['a/0']} | port's number",
        "{'take': ['a'], 'leave': ['of:0000000000000001']} | both taken and left"
      })
  void refusesWhatItCannotRead(String json, String cause) {
    assertThatThrownBy(() -> scope(json))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause);
  }

  /**
   * The pairs that lose a packet, with flows like those of reactive forwarding under Sidestep's.
   */
  private List<String> undelivered(List<Host> group) {
    Fabric wiring = network.wiring;
    RoutingTables paths = Sbr.tables(wiring.network());
    Map<Dpid, SwitchRules> all = new HashMap<>();
    network.rules.forEach(
        (dpid, own) -> {
          List<Flow> flows = new ArrayList<>(own.flows().values());
          for (Host host : hosts) {
            int at = wiring.node(dpid);
            int to = wiring.node(host.location().dpid());
            int out = at == to ? host.location().port() : wiring.port(paths.primary(at, to));
            FlowKey key = FlowKey.of(0, 5, Match.of(Field.ETH_DST, host.mac().value()));
            flows.add(Flow.of(key, List.of(Action.output(out))));
          }
          all.put(dpid, SwitchRules.of(flows, own.groups().values(), own.meters().values()));
        });
    SimulatedNetwork switches = new SimulatedNetwork(wiring, all, Set.of());
    List<String> lost = new ArrayList<>();
    for (Host from : group) {
      for (Host to : group) {
        Packet packet = Packet.of(from.mac(), to.mac(), List.of());
        if (!from.equals(to)
            && switches.trace(from.location(), packet, Set.of()).outcome() != Outcome.DELIVERED) {
          lost.add(from.location() + " to " + to.location());
        }
      }
    }
    return lost;
  }

  private Snapshot change(String scope) {
    network.controller.configure(settings(scope));
    return network.run(10_000);
  }

  private Set<Long> programmed() {
    return network.rules.entrySet().stream()
        .filter(held -> held.getValue().size() > 0)
        .map(held -> held.getKey().value())
        .collect(Collectors.toSet());
  }

  private Api.Reply get(String route, Map<String, List<String>> parameters) {
    return new Api(network.controller).get(route, parameters);
  }

  private Settings settings(String scope) {
    return network.settings().scope(scope(scope)).sharedSwitches(true).build();
  }

  private static Scope scope(String json) {
    try {
      return Scope.parse(new ObjectMapper().readTree(json.replace('\'', '"')), NAMES);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static SwitchPort port(long dpid, int number) {
    return SwitchPort.of(Dpid.of(dpid), number);
  }
}
