package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FluidTraffic.Stream;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.verify.LspClaim;
import org.sidestep.engine.verify.LspVerifier;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.SimulatedNetwork;

/** What the controller does for LSPs unasked. */
class LspLoopTest extends LspRig {
  @Test
  void afterACutItMovesToItsBackupFindsAnotherAndRevertsAfterTheHoldDown() {
    ok("POST", "lsps", VOICE);
    int rules = network.rules.values().stream().mapToInt(SwitchRules::size).sum();
    network.cut(0);
    network.run(500);
    assertThat(
            List.of(
                way(voice(), "primary"), way(voice(), "backup"), voice().path("state").asText()))
        .containsExactly("n0 n2 n1", "n0 n3 n4 n1", "protected");
    for (int flap = 0; flap < 20; flap++) {
      network.restore(0);
      network.run(2000);
      assertThat(way(voice(), "primary")).isEqualTo("n0 n2 n1");
      network.cut(0);
      network.run(300);
    }
    network.restore(0);
    network.run(81_000);
    assertThat(way(voice(), "primary")).isEqualTo("n0 n1");
    assertThat(network.rules.values().stream().mapToInt(SwitchRules::size).sum()).isEqualTo(rules);
  }

  @Test
  void itsStateIsTrueAsOneWayAfterAnotherIsLost() {
    network = network(network.wiring.network(), link -> link.id().equals("l4") ? 5 : 10);
    ok("POST", "lsps", VOICE.replace("6M", "8M"));
    List<String> states = new ArrayList<>();
    for (int link : List.of(0, 1, 3)) {
      network.cut(link);
      network.run(1000);
      states.add(voice().path("state").asText() + ": " + voice().path("cause").asText());
    }
    assertThat(states)
        .containsExactly(
            "unprotected: no backup that avoids link l1 has room for it",
            "degraded: it is carried without a reservation, as link l4 from n3 has 5 Mb/s free for the primary, not 8 Mb/s; 5 Mb/s would fit",
            "down: no path leads from n0 to n1");
    List.of(0, 1, 3).forEach(network::restore);
    network.run(1500);
    assertThat(voice().path("state").asText()).isEqualTo("protected");
    network.downPorts.add(SwitchPort.of(Dpid.of(2), 1));
    network.run(100);
    assertThat(voice().path("cause").asText()).isEqualTo("no edge port is up at n1");
  }

  @Test
  void rulesThatASwitchRejectsAreNotShownAsWorking() {
    network.rejecting.add(Dpid.of(3));
    JsonNode added = ok("POST", "lsps", VOICE);
    assertThat(added.path("state").asText()).isEqualTo("down");
    assertThat(added.path("warnings").toString()).contains("have not confirmed");
    network.rejecting.clear();
    network.run(3000);
    assertThat(voice().path("state").asText()).isEqualTo("protected");
  }

  @Test
  void aRestartChangesNoRule() {
    ok("POST", "lsps", VOICE.replace("}", ",'twoWay':true}"));
    int changed = network.rulesChanged;
    network.restart();
    network.run(3000);
    assertThat(voice().path("installed").asBoolean()).isTrue();
    assertThat(network.rulesChanged).isEqualTo(changed);
  }

  @Test
  void afterAPowerCutItKeepsItsPathsWhileSwitchesReturnButNotForEver() {
    ok("POST", "lsps", VOICE);
    JsonNode before = voice().path("directions").path(0).path("primary");
    for (boolean returns : List.of(true, false)) {
      network.rules.replaceAll((dpid, rules) -> SwitchRules.none());
      network.cut(0);
      network.restart();
      assertThat(network.run(5000).state()).isEqualTo(Snapshot.State.CONVERGING);
      if (returns) {
        network.restore(0);
      }
      network.run(returns ? 1000 : 9000);

      assertThat(voice().path("state").asText()).isEqualTo("protected");
      assertThat(voice().path("directions").path(0).path("primary").equals(before))
          .isEqualTo(returns);
    }
  }

  @Test
  void aDamagedRecordIsReportedAndKeptAndAFailingStoreRefusesTheChange() throws IOException {
    Map<String, String> records = Map.of("lsp/old", "{\"format\":1,", "lsp/new", "{\"format\":2}");
    network.store =
        new Store() {
          @Override
          public Map<String, String> load() {
            return records;
          }

          @Override
          public void write(Map<String, String> put, Set<String> remove) throws IOException {
            throw new IOException("disk full");
          }
        };
    network.restart();
    assertThat(network.run(3000).problems())
        .hasSize(2)
        .allMatch(line -> line.contains("is left as it is"));
    assertThat(send("POST", "lsps", VOICE.replace("voice", "old")).status()).isEqualTo(400);
    Api.Reply reply = send("POST", "lsps", VOICE);
    assertThat(reply)
        .isEqualTo(
            Api.Reply.error(503, "nothing was changed, as it could not be stored: disk full"));
    assertThat(ok("GET", "lsps", "").path("lsps")).isEmpty();
  }

  @Test
  void whatIsOfferedCarriedAndDroppedIsUnknownUntilItHasBeenCounted() {
    network = network(Networks.of(2, 0, 1), link -> 10);
    JsonNode added =
        ok(
            "POST",
            "lsps",
            VOICE.replace("'bandwidth':'6M'", "'bestEffort':true,'protection':'none'"));
    assertThat(List.of("offered", "rate", "dropped"))
        .allMatch(member -> added.at("/directions/0/" + member).isNull());
    network.traffic.start(0, 1, 9, 1, 14);
    network.run(8000);
    JsonNode direction = voice().at("/directions/0");
    Map.of("offered", 14e6, "rate", 10e6, "dropped", 4e6)
        .forEach(
            (member, rate) ->
                assertThat(direction.path(member).asDouble()).isCloseTo(rate, withinPercentage(5)));
  }

  @Test
  void itLeavesLinksThatShrinkToTheFabricAndReturnsWhenTheyGrowWithoutLosingAPacket() {
    ok("POST", "lsps", VOICE);
    Snapshot before = network.controller.snapshot();
    LspClaim claim =
        LspClaims.of(before.lsps().wanted().lsps().values(), before.view().fabric()).get(0);
    Set<Outcome> outcomes = new HashSet<>();
    network.afterChange =
        () ->
            outcomes.add(
                new SimulatedNetwork(network.wiring, network.rules, Set.of())
                    .trace(claim.from(), claim.packet(), Optional.of(claim.to()), Set.of())
                    .outcome());
    List.of(0, 1, 3).forEach(link -> network.linkMtus.put(link, 1500));
    assertThat(network.run(8000).problems())
        .anyMatch(line -> line.contains("has an MTU below the 1508"));
    assertThat(voice().path("state").asText()).isEqualTo("degraded");
    assertThat(voice().at("/directions/0/onFabric").asBoolean()).isTrue();
    assertThat(network.rules.values().toString()).doesNotContain("mpls");
    assertThat(ok("GET", "verify", "").path("ok").asBoolean()).isTrue();

    int changed = network.rulesChanged;
    network.restart();
    network.run(8000);
    assertThat(network.rulesChanged).as("rules changed by a restart").isEqualTo(changed);

    network.linkMtus.clear();
    assertThat(network.run(8000).problems()).isEmpty();
    assertThat(voice().path("state").asText()).isEqualTo("protected");
    assertThat(outcomes).containsExactly(Outcome.DELIVERED);
  }

  @Test
  void itFollowsAHostThatMoves() {
    ok("POST", "lsps", VOICE);
    Mac mac = network.wiring.hosts().get(1).mac();
    network.hosts.put(mac, Host.of(mac, SwitchPort.of(Dpid.of(5), 1), List.of("10.0.1.1")));
    network.run(1000);
    assertThat(voice().at("/directions/0/egress").asText()).isEqualTo("n4");
    assertThat(voice().path("state").asText()).isEqualTo("protected");
  }

  @Test
  void verificationFindsAMissingWayBackAndAMissingMeter() {
    ok("POST", "lsps", VOICE.replace("10.0.1.0/24", "10.0.4.1"));
    network.rules.replaceAll(
        (dpid, held) ->
            SwitchRules.of(
                held.flows().values().stream()
                    .filter(flow -> !flow.key().toString().contains("vlan_vid=2047"))
                    .map(
                        flow ->
                            Flow.of(flow.key(), flow.actions(), flow.metadata(), flow.nextTable()))
                    .collect(toImmutableList()),
                held.groups().values()));
    JsonNode result = Replies.json(new Api(network.controller).get("verify", Map.of()));
    assertThat(Replies.text(VerifyAnswer.class, result))
        .contains(
            "LSP voice passes no meter at its rate",
            "LSP voice is not delivered (black hole) with link",
            "FAILED: 2 violations");
  }

  @Test
  void verificationFindsALinkThatAFailureWouldOverbook() {
    ok("POST", "lsps", VOICE);
    Fabric smaller =
        Networks.rewired(
            network.controller.snapshot().view().fabric(),
            link -> Optional.of(link.id().equals("l2") ? Networks.sized(link, 5) : link));
    List<LspClaim> claims =
        LspClaims.of(network.controller.snapshot().lsps().wanted().lsps().values(), smaller);
    assertThat(
            LspVerifier.verify(new SimulatedNetwork(smaller, network.rules, Set.of()), claims, true)
                .violations())
        .containsExactly("with link l0 down, link l2 from n2 is promised 6 Mb/s of its 5 Mb/s");
  }

  @Test
  void congestionMovesOneLspWithinTwoIntervalsAndItReturnsAfterwards() {
    List<Stream> streams = new ArrayList<>();
    for (int port = 1; port <= 2; port++) {
      ok(
          "POST",
          "lsps",
          "{'name':'p"
              + port
              + "','from':'10.0.0.1','to':'10.0.1.1','bestEffort':true,'protocol':'udp','destinationPort':"
              + port
              + "}");
    }
    network.run(3100);
    streams.add(network.traffic.start(0, 1, 9, 1, 4));
    streams.add(network.traffic.start(0, 1, 9, 2, 4));
    network.run(4000);
    assertThat(streams).extracting(stream -> stream.path().size()).containsExactlyInAnyOrder(2, 3);
    int changed = network.rulesChanged;
    network.run(60_000);
    assertThat(network.rulesChanged).isEqualTo(changed);
    assertThat(ok("GET", "verify", "").path("ok").asBoolean()).isTrue();
    streams.stream().filter(stream -> stream.path().size() == 2).forEach(network.traffic::stop);
    network.run(10_000);
    assertThat(ok("GET", "lsps", "").findValues("partialPaths")).allMatch(JsonNode::isEmpty);
  }

  @ParameterizedTest
  @CsvSource({"6,true", "9,true", "14,true", "6,false", "9,false", "14,false"})
  void reroutingAndDetoursDoNotChaseEachOther(double fabricMegabits, boolean queues) {
    network.traffic.queues = queues;
    ok("POST", "lsps", VOICE.replace("'6M'", "'4M','protocol':'udp','destinationPort':1"));
    network.traffic.start(0, 1, 9, 1, 4);
    IntStream.range(0, 32)
        .forEach(flow -> network.traffic.start(0, 1, 2000 + 2 * flow, 80, fabricMegabits / 32));
    network.run(60_000);
    assertThat(voice().at("/directions/0/partialPaths")).hasSize(1);
    int changed = network.rulesChanged;
    network.run(60_000);
    assertThat(network.rulesChanged).isEqualTo(changed);
  }
}
