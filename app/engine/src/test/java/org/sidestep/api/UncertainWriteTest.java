package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UncertainWriteException;

/** Changes whose write times out, in a store that then stays out of reach for a while. */
class UncertainWriteTest extends LspRig {
  private final FailingStore store = new FailingStore();

  UncertainWriteTest() {
    network.store = store;
    network.restart();
    network.run(2000);
  }

  @ParameterizedTest
  @EnumSource(Fate.class)
  void anLspFollowsTheStore(Fate fate) {
    timeOut(fate, () -> send("POST", "lsps", VOICE));
    recover();

    assertThat(sameAfterARestart("lsps", "/lsps")).hasSize(fate == Fate.LOST ? 0 : 1);
  }

  @ParameterizedTest
  @EnumSource(Fate.class)
  void theRemovalOfAnLspFollowsTheStore(Fate fate) {
    ok("POST", "lsps", VOICE);
    timeOut(fate, () -> send("DELETE", "lsps/voice", ""));
    recover();

    assertThat(sameAfterARestart("lsps", "/lsps")).hasSize(fate == Fate.LOST ? 1 : 0);
  }

  @ParameterizedTest
  @EnumSource(Fate.class)
  void aDrainFollowsTheStore(Fate fate) {
    timeOut(fate, () -> send("PUT", "drains/l0", "", "force", "true"));
    recover();

    assertThat(sameAfterARestart("drains", "/drains")).hasSize(fate == Fate.LOST ? 0 : 1);
  }

  @ParameterizedTest
  @EnumSource(Fate.class)
  void aPlanFollowsTheStore(Fate fate) {
    String plan =
        SavedPlan.of(
                network.wiring,
                Protector.protect(Sbr.tables(network.wiring.network()), Protection.LINK),
                "nlb")
            .text();
    timeOut(fate, () -> send("PUT", "plan", plan));
    recover();

    assertThat(sameAfterARestart("plan", "/origin").asText().equals("applied"))
        .isEqualTo(fate != Fate.LOST);
  }

  @ParameterizedTest
  @EnumSource(Fate.class)
  void lspsAreRepairedMeanwhileAndStayRepaired(Fate fate) {
    ok("POST", "lsps", VOICE);
    timeOut(
        fate,
        () ->
            send(
                "POST",
                "lsps",
                "{'name':'data','from':'10.0.2.1','to':'10.0.4.1','bandwidth':'1M'}"));
    network.cut(0);
    network.run(1000);
    assertThat(way(voice(), "primary")).isEqualTo("n0 n2 n1");

    network.afterChange = () -> assertThat(network.verify(0).ok()).isTrue();
    recover();

    assertThat(way(voice(), "primary")).isEqualTo("n0 n2 n1");
    assertThat(sameAfterARestart("lsps", "/lsps")).hasSize(fate == Fate.LOST ? 1 : 2);
  }

  @Test
  void theBandwidthOfAnLspThatWasStoredIsNotSoldAgain() {
    String full = VOICE.replace("6M", "10M");
    ok(
        "POST",
        "lsps",
        full.replace("voice", "first").replace("}", ",'dscp':1,'protection':'none'}"));
    timeOut(Fate.MADE_LATE, () -> send("POST", "lsps", full));
    String next = full.replace("voice", "next").replace("}", ",'dscp':2}");
    assertThat(Replies.json(send("POST", "lsps", next)).toString()).contains("nothing was changed");

    store.recover();

    assertThat(send("POST", "lsps", next).status()).isEqualTo(409);
  }

  @Test
  void aDrainIsNotAcknowledgedOnTheStrengthOfARecordThatMayBeGone() {
    ok("PUT", "drains/l0", "", "force", "true");
    timeOut(Fate.MADE, () -> send("DELETE", "drains/l0", ""));
    assertThat(send("PUT", "drains/l0", "", "force", "true").status()).isEqualTo(503);

    store.recover();
    ok("PUT", "drains/l0", "", "force", "true");

    assertThat(sameAfterARestart("drains", "/drains")).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(Fate.class)
  void aDrainStaysWithItsLinkWhenTwoPortsSwapTheirNumbers(Fate fate) {
    ok("PUT", "drains/l0", "", "force", "true");
    SwitchPort one = SwitchPort.of(Dpid.of(1), 2);
    SwitchPort other = SwitchPort.of(Dpid.of(1), 3);
    store.next = fate;
    network.renumber(Map.of(one, other, other, one));
    network.run(3000);
    assertThat(store.reachable).isFalse();
    recover();

    sameAfterARestart("drains", "/drains");
    assertThat(way(ok("POST", "lsps", VOICE), "primary")).isEqualTo("n0 n2 n1");
  }

  private void timeOut(Fate fate, Supplier<Api.Reply> change) {
    store.next = fate;
    Api.Reply reply = change.get();
    assertThat(reply.status()).isEqualTo(503);
    assertThat(Replies.json(reply).path("error").asText())
        .startsWith("the change may or may not have been made");
    for (long millis : List.of(0, 3000)) {
      assertThat(network.run(millis).problems()).anyMatch(line -> line.contains("is not known"));
    }
  }

  private void recover() {
    store.recover();
    Snapshot snapshot = network.run(8000);
    assertThat(snapshot.problems()).isEmpty();
    assertThat(snapshot.state()).isEqualTo(Snapshot.State.CONVERGED);
  }

  /** A part of an answer, which the next controller must find in the store and on the switches. */
  private JsonNode sameAfterARestart(String route, String part) {
    JsonNode present = ok("GET", route, "").at(part);
    int changed = network.rulesChanged;
    network.restart();
    network.run(4000);
    JsonNode later = ok("GET", route, "").at(part);
    assertThat(later.isArray() ? later.findValues("name") : later)
        .isEqualTo(present.isArray() ? present.findValues("name") : present);
    assertThat(network.rulesChanged).isEqualTo(changed);
    return present;
  }

  enum Fate {
    MADE,
    MADE_LATE,
    LOST
  }

  private static final class FailingStore implements Store {
    private final Store records = Store.inMemory();
    private Fate next;
    private boolean reachable = true;
    private Map<String, String> latePut = Map.of();
    private Set<String> lateRemove = Set.of();

    void recover() {
      reachable = true;
    }

    @Override
    public Map<String, String> load() throws IOException {
      reach();
      return records.load();
    }

    @Override
    public void write(Map<String, String> put, Set<String> remove) throws IOException {
      reach();
      Fate fate = next;
      next = null;
      if (fate == null || fate == Fate.MADE) {
        records.write(put, remove);
      } else if (fate == Fate.MADE_LATE) {
        latePut = put;
        lateRemove = remove;
      }
      if (fate != null) {
        reachable = false;
        throw new UncertainWriteException("timed out");
      }
    }

    private void reach() throws IOException {
      if (!reachable) {
        throw new IOException("out of reach");
      }
      records.write(latePut, lateRemove);
      latePut = Map.of();
      lateRemove = Set.of();
    }
  }
}
