package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.text.Text;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FluidTraffic;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.rules.SwitchRules;

/** Drains, and the damping of flaps, which keeps traffic off a link in the same way. */
class DrainTest extends LspRig {
  private String path(int from, int to) {
    return Replies.join(
        Replies.json(
                new Api(network.controller)
                    .get("trace", Map.of("from", List.of("n" + from), "to", List.of("n" + to))))
            .path("path"),
        " ");
  }

  private String drains() {
    return Replies.text(DrainsAnswer.class, ok("GET", "drains", "")).replaceAll(" +", " ");
  }

  private JsonNode link(int position) {
    return Iterables.find(
        ok("GET", "links", "").path("links"),
        link -> link.path("id").asText().equals("l" + position));
  }

  @Test
  void aDrainedLinkCarriesNothingAndItsEndRestoresEveryRule() {
    Map<Dpid, SwitchRules> before = Map.copyOf(network.rules);
    JsonNode answer = ok("PUT", "drains/n1-n0", "");
    assertThat(
            List.of(
                answer.path("name").asText(),
                answer.path("state").asText(),
                answer.path("installed").asText()))
        .containsExactly("l0", "drained", "true");
    assertThat(List.of(path(0, 1), path(1, 0), path(3, 1)))
        .containsExactly("n0 n2 n1", "n1 n2 n0", "n3 n4 n1");
    assertThat(link(0).path("avoided").asText()).isEqualTo("drained");
    assertThat(link(0).path("cost").asDouble()).isEqualTo(1);
    assertThat(network.verify(1).violations()).isEmpty();
    ok("DELETE", "drains/l0", "");
    assertThat(network.rules).isEqualTo(before);
    assertThat(drains()).isEqualTo("Nothing is drained.\n");
  }

  @Test
  void aPreviewChangesNothingAndForetellsTheChange() {
    ok("POST", "lsps", VOICE);
    network.traffic.start(2, 1, 1, 1, 3);
    network.run(30_000);
    int changed = network.rulesChanged;
    JsonNode preview = ok("PUT", "drains/l0", "", "dryRun", "true");
    assertThat(network.rulesChanged).isEqualTo(changed);
    assertThat(drains()).startsWith("Nothing");
    assertThat(Replies.text(DrainAnswer.class, preview))
        .startsWith("Link l0 would be drained\n")
        .contains("LSPs moved    voice")
        .doesNotContain("LSPs exposed");
    assertThat(preview.at("/utilization/after").asDouble()).isCloseTo(0.3, within(0.02));
    ok("PUT", "drains/l0", "");
    assertThat(network.rulesChanged - changed).isEqualTo(preview.path("rules").asInt());
  }

  @Test
  void anLspLeavesWithItsBackupAndComesHome() {
    ok("POST", "lsps", VOICE);
    ok("PUT", "drains/n2", "");
    assertThat(List.of(way(voice(), "primary"), way(voice(), "backup")))
        .containsExactly("n0 n1", "n0 n3 n4 n1");
    assertThat(ok("PUT", "drains/l0", "").at("/lsps/exposed/0").asText()).isEqualTo("voice");
    assertThat(way(voice(), "primary")).isEqualTo("n0 n3 n4 n1");
    assertThat(voice().path("state").asText()).isEqualTo("protected");
    ok("DELETE", "drains/l0", "");
    network.run(6000);
    assertThat(way(voice(), "primary")).isEqualTo("n0 n1");
  }

  @Test
  void aDrainedSwitchServesItsOwnHostsAndLsps() {
    ok("PUT", "drains/n0", "");
    assertThat(List.of(path(2, 3), path(2, 0), path(0, 3)))
        .containsExactly("n2 n1 n4 n3", "n2 n0", "n0 n3");
    assertThat(ok("POST", "lsps", VOICE.replace("}", ",'twoWay':true}")).path("state").asText())
        .isEqualTo("protected");
    assertThat(drains()).contains("n0 switch drained");
    assertThat(Replies.text(StatusAnswer.class, ok("GET", "status", "")))
        .contains("Drains    n0\n");
  }

  @Test
  void whatIsStillNeededIsRefusedUnlessForced() {
    ok("PUT", "drains/l1", "");
    Api.Reply reply = send("PUT", "drains/l2", "");
    assertThat(reply.status()).isEqualTo(409);
    assertThat(Replies.json(reply).path("error").asText())
        .contains("l2 is not drained: traffic from", "has no other way");
    assertThat(drains()).doesNotContain("l2");
    assertThat(ok("PUT", "drains/l2", "", "force", "true").path("state").asText())
        .isEqualTo("in-use");
    assertThat(network.verify(1).violations()).isEmpty();
    assertThat(
            Replies.json(send("POST", "lsps", VOICE.replace("10.0.1.0/24", "10.0.2.1")))
                .path("error")
                .asText())
        .contains("but over what is drained");
  }

  @Test
  void anLspWithNoRoomElsewhereStaysAndRefusesTheDrain() {
    network = network(network.wiring.network(), link -> link.id().equals("l0") ? 10 : 5);
    ok("POST", "lsps", VOICE.replace("}", ",'protection':'none'}"));
    assertThat(Replies.json(send("PUT", "drains/l0", "")).path("error").asText())
        .contains("LSP voice has no other path with room");
    ok("PUT", "drains/l0", "", "force", "true");
    assertThat(List.of(way(voice(), "primary"), voice().path("state").asText()))
        .containsExactly("n0 n1", "unprotected");
  }

  @Test
  void aFailureFallsBackOnWhatIsDrainedAndSaysSo() {
    ok("PUT", "drains/l1", "");
    network.cut(2);
    network.run(500);
    assertThat(path(1, 2)).isEqualTo("n1 n0 n2");
    assertThat(drains()).contains("l1 link in use: traffic from");
    network.restore(2);
    network.run(1000);
    assertThat(drains()).contains("l1 link drained");
  }

  @Test
  void aDrainOutlivesARestartDuringTheMaintenance() {
    ok("PUT", "drains/l0", "");
    network.cut(0);
    network.run(1000);
    network.restart();
    network.run(2000);
    assertThat(drains()).contains("l0 link drained");
    network.restore(0);
    network.run(2000);
    assertThat(path(0, 1)).isEqualTo("n0 n2 n1");
    network.cut(0);
    network.restart();
    network.run(2000);
    assertThat(ok("DELETE", "drains/l0", "").path("state").asText()).isEqualTo("undrained");
  }

  @Test
  void aDrainThatASwitchRejectsIsNotShownAsDone() {
    network.rejecting.add(Dpid.of(1));
    JsonNode answer = ok("PUT", "drains/l0", "");
    assertThat(answer.path("state").asText()).isEqualTo("draining");
    assertThat(Text.warnings(Replies.read(DrainAnswer.class, answer)))
        .anyMatch(line -> line.contains("have not confirmed"));
    network.rejecting.clear();
    network.run(3000);
    assertThat(drains()).contains("l0 link drained");
  }

  @Test
  void noDetourStaysOnADrainedLink() {
    List<FluidTraffic.Stream> streams =
        IntStream.range(0, 32)
            .mapToObj(flow -> network.traffic.start(0, 1, 2000 + 2 * flow, 80, 14.0 / 32))
            .collect(toImmutableList());
    network.run(5000);
    assertThat(streams).anyMatch(stream -> stream.path().size() == 3);
    ok("PUT", "drains/n2", "");
    assertThat(streams).noneMatch(stream -> stream.path().size() == 3);
    network.run(10_000);
    assertThat(streams).anyMatch(stream -> stream.path().size() == 4);
    ok("PUT", "drains/l4", "");
    assertThat(streams).allMatch(stream -> stream.path().size() == 2);
    network.run(10_000);
    assertThat(streams).allMatch(stream -> stream.path().size() == 2);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void underAnyPlanADrainIsRefusedOnlyIfItWouldSplitTheNetwork(int seed) {
    Random random = new Random(seed);
    network = network(Networks.mesh(random, 7), link -> 10);
    Network topology = network.wiring.network();
    ok("PUT", "plan", Networks.somePlan(network.wiring, random).text());
    for (int link = 0; link < topology.linkCount(); link++) {
      assertThat(send("PUT", "drains/l" + link, "", "dryRun", "true").isOk())
          .isNotEqualTo(Bridges.of(topology).get(link));
    }
    for (int node = 0; node < topology.nodeCount(); node++) {
      Network left = Failure.node(topology, node).whatIsLeft(topology);
      assertThat(send("PUT", "drains/n" + node, "", "dryRun", "true").isOk())
          .isEqualTo(Components.of(left).count() == 2);
    }
  }

  @Test
  void badNamesAndMethodsAreExplained() {
    assertThat(Replies.json(send("PUT", "drains/l9", "")).path("error").asText())
        .startsWith("no link or switch is called 'l9'");
    assertThat(send("PUT", "drains/n2-n3", "").status()).isEqualTo(400);
    assertThat(send("POST", "drains/l0", "").allow()).hasValue("PUT, DELETE");
    assertThat(send("DELETE", "drains/l0", "", "force", "true").status()).isEqualTo(400);
  }

  @Test
  void aDamagedRecordStillDrainsAndIsKept() throws IOException {
    Map<String, String> records =
        Map.of("drain/" + Drain.of(network.ends(0)), "{\"form", "drain/what", "{}");
    network.store.write(records, Set.of());
    network.restart();
    assertThat(network.run(2000).problems())
        .hasSize(2)
        .allMatch(line -> line.contains("is left as it is"));
    assertThat(path(0, 1)).isEqualTo("n0 n2 n1");
    ok("PUT", "drains/l0", "");
    assertThat(network.store.load()).isEqualTo(records);
  }

  @ParameterizedTest
  @CsvSource({"2,0", "3,10", "4,20", "6,80", "20,80"})
  void aLinkThatFlapsIsAvoidedForAHoldThatGrows(int flaps, int seconds) {
    Map<Dpid, SwitchRules> before = Map.copyOf(network.rules);
    for (int flap = 1; flap <= flaps; flap++) {
      network.cut(0);
      network.run(500);
      network.restore(0);
      network.run(500);
      assertThat(path(0, 1)).isEqualTo(flap < 3 ? "n0 n1" : "n0 n2 n1");
    }
    if (seconds > 0) {
      assertThat(network.run(1000L * seconds - 1000).state()).isEqualTo(Snapshot.State.CONVERGED);
      assertThat(link(0).path("avoided").asText()).isEqualTo("flapping");
    }
    network.run(1500);
    assertThat(network.rules).isEqualTo(before);
  }

  @Test
  void aBridgeThatFlapsIsUsedAllTheSame() {
    network = network(Networks.of(2, 0, 1), link -> 10);
    for (int flap = 0; flap < 4; flap++) {
      network.cut(0);
      network.run(500);
      network.restore(0);
      network.run(500);
      assertThat(path(0, 1)).isEqualTo("n0 n1");
    }
  }
}
