package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.store.Store;

/** The controller's own mishaps must leave working rules alone. */
class RecoveryTest extends LspRig {
  @Test
  void aRestartWaitsForLinksThatAreRediscoveredSlowly() {
    ok("POST", "lsps", VOICE);
    int changed = network.rulesChanged;
    network.silence(0);
    network.restart();
    assertThat(network.run(8000).state()).isEqualTo(Snapshot.State.STARTING);
    network.restore(0);
    assertThat(network.run(500).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(network.rulesChanged).isEqualTo(changed);
  }

  @Test
  void aCutWhileTheControllerIsDeadIsAnsweredAsSoonAsItIsBack() {
    ok("POST", "lsps", VOICE);
    network.cut(1);
    network.restart();
    assertThat(network.run(1500).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(way(voice(), "backup")).isEqualTo("n0 n3 n4 n1");
    assertThat(network.controller.snapshot().lsps().wanted().reservations()).hasSize(4);
  }

  @Test
  void aRestartGivesUpOnALinkThatStaysSilent() {
    network.silence(0);
    network.restart();
    Snapshot snapshot = network.run(13_000);
    assertThat(snapshot.state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(snapshot.view().fabric().network().linkIndex("l0")).isEqualTo(Network.NONE);
    assertThat(snapshot.view().idlePorts())
        .containsExactlyInAnyOrder(network.ends(0).from(), network.ends(0).to());
    assertThat(snapshot.problems()).hasSize(2).allMatch(line -> line.contains("hears no probe"));
    network.restore(0);
    assertThat(network.run(500).problems()).isEmpty();
  }

  @Test
  void aRestartWaitsLongerForASwitchThatIsSlowToGiveItsRules() {
    int changed = network.rulesChanged;
    network.mute.add(Dpid.of(3));
    network.restart();
    assertThat(network.run(25_000).state()).isEqualTo(Snapshot.State.STARTING);
    network.mute.clear();
    assertThat(network.run(33_000).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(network.rulesChanged).isEqualTo(changed);
  }

  @Test
  void aSwitchIsAwaitedForItsGraceButNotOnceItsNeighboursHaveLostIt() {
    network.controller.configure(network.settings().switchGrace(Duration.ofMinutes(1)).build());
    int changed = network.rulesChanged;
    network.disconnect(Dpid.of(4));
    network.disconnect(Dpid.of(5));
    assertThat(network.run(30_000).view().awaited()).hasSize(2);
    assertThat(network.rulesChanged).isEqualTo(changed);
    network.cut(3);
    assertThat(network.run(500).view().awaited()).hasSize(2);
    network.cut(5);
    assertThat(network.run(500).view().tags()).hasSize(3);
    assertThat(network.run(1000).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(network.verify(1).violations()).isEmpty();
  }

  @Test
  void noRuleChangesWhileTheStoreCannotBeRead() {
    ok("POST", "lsps", VOICE);
    ok("PUT", "drains/l4", "");
    int changed = network.rulesChanged;
    Store whole = network.store;
    boolean[] readable = {false};
    network.store =
        new Store() {
          @Override
          public Map<String, String> load() throws IOException {
            if (!readable[0]) {
              throw new IOException("no quorum");
            }
            return whole.load();
          }

          @Override
          public void write(Map<String, String> put, Set<String> remove) {
            throw new AssertionError("what was not read must not be written");
          }
        };
    network.restart();
    Snapshot snapshot = network.run(30_000);
    assertThat(snapshot.state()).isEqualTo(Snapshot.State.STALLED);
    assertThat(snapshot.problems()).contains("the stored LSPs cannot be read: no quorum");
    for (String route : List.of("plan", "drains/l4", "lsps/voice")) {
      assertThat(send("DELETE", route, "").status()).isEqualTo(503);
    }
    readable[0] = true;
    assertThat(network.run(3000).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(network.rulesChanged).isEqualTo(changed);
  }

  @Test
  void anLspThatASwitchRefusesHoldsUpNoOther() {
    ok("POST", "lsps", VOICE);
    network.meterless.add(Dpid.of(5));
    assertThat(
            ok("POST", "lsps", "{'name':'x','from':'10.0.4.1','to':'10.0.3.1','bandwidth':'1M'}")
                .path("state")
                .asText())
        .isEqualTo("down");
    network.cut(0);
    network.run(20_000);
    assertThat(List.of(voice().path("state").asText(), way(voice(), "primary")))
        .containsExactly("protected", "n0 n2 n1");
    assertThat(network.controller.snapshot().problems())
        .first()
        .asString()
        .contains("of:0000000000000005", "no meters");
    network.meterless.clear();
    assertThat(network.run(20_000).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(ok("GET", "lsps/x", "").path("state").asText()).isEqualTo("protected");
  }
}
