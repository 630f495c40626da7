package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.control.FluidTraffic;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.control.publish.Snapshot.State;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.pipeline.OptionalRules;
import org.sidestep.engine.rules.Flow;

/** What a switch refuses costs only that. */
class RefusalTest extends LspRig {
  private static final Dpid N0 = Dpid.of(1);
  private static final Dpid N2 = Dpid.of(3);
  private static final String FULL = "FLOW_MOD_FAILED TABLE_FULL";

  @Test
  void withoutMaskedPortsDetoursAreOffThereUntilTheSwitchTakesThem() {
    refuse(N0, "BAD_MATCH BAD_MASK", OptionalRules::masksPorts);
    List<FluidTraffic.Stream> streams = overload();
    assertThat(run(5000).problems()).singleElement().asString().contains(N0.uri(), "BAD_MASK");
    assertThat(refused(0)).isEqualTo("masked-ports");
    assertThat(ok("GET", "detours", "").path("detours")).isEmpty();
    assertRoutesGoOn();

    network.refusals.clear();
    assertThat(run(20_000).problems()).isEmpty();
    assertThat(FluidTraffic.delivered(streams)).isGreaterThan(0.97);
  }

  @Test
  void withoutQueuesDetoursAndLspsMakeDo() {
    refuse(N0, "BAD_ACTION BAD_TYPE", OptionalRules::setsQueue);
    ok("POST", "lsps", "{'name':'voice','from':'10.0.0.1','to':'10.0.3.1','bandwidth':'1M'}");
    List<FluidTraffic.Stream> streams = overload();
    run(5000);
    assertThat(refused(0)).isEqualTo("queues");
    assertThat(voice().path("installed").asBoolean()).isTrue();
    assertThat(FluidTraffic.delivered(streams)).isGreaterThan(0.97);
    assertRoutesGoOn();
  }

  @Test
  void withoutMplsLspsKeepOffTheSwitch() {
    refuse(N2, "BAD_MATCH BAD_FIELD", OptionalRules::usesLabels);
    ok("POST", "lsps", VOICE);
    assertThat(run(3000).state()).isEqualTo(State.CONVERGED);
    assertThat(refused(2)).isEqualTo("mpls");
    assertThat(List.of(voice().path("state").asText(), way(voice(), "backup")))
        .containsExactly("protected", "n0 n3 n4 n1");
    assertRoutesGoOn();
  }

  @Test
  void aSwitchWithManyHostsAndWithoutMplsOnlyCachesMoreFlows() {
    refuse(N2, "BAD_ACTION BAD_TYPE", OptionalRules::usesLabels);
    for (long mac = 0x1000; mac < 0x1008; mac++) {
      network.hosts.put(
          Mac.of(mac), Host.of(Mac.of(mac), network.wiring.hosts().get(2).location(), List.of()));
    }
    assertThat(run(3000).state()).isEqualTo(State.CONVERGED);
    assertThat(refused(2)).isEqualTo("recirculation");
    assertRoutesGoOn();
  }

  @Test
  void aHeadWithoutMetersHoldsUpNoLspThatPassesThroughIt() {
    network.meterless.add(N2);
    ok(
        "PUT",
        "lsps",
        "{'lsps':[" + VOICE + ",{'name':'x','from':'10.0.2.1','to':'10.0.4.1','bandwidth':'1M'}]}");
    run(3000);
    assertThat(List.of(voice().path("state").asText(), way(voice(), "backup")))
        .containsExactly("protected", "n0 n2 n1");
    assertThat(ok("GET", "lsps/x", "").path("state").asText()).isEqualTo("down");
    assertThat(refused(2)).contains("meters");
    assertRoutesGoOn();

    network.meterless.clear();
    assertThat(run(20_000).problems()).isEmpty();
    assertThat(ok("GET", "lsps/x", "").path("state").asText()).isEqualTo("protected");
  }

  @Test
  void anLspThatFindsNoRoomLeavesTheOthersAsTheyAre() {
    ok("POST", "lsps", VOICE);
    limit(N2, 44);
    ok("POST", "lsps", "{'name':'x','from':'10.0.1.1','to':'10.0.0.1','bandwidth':'1M'}");
    assertThat(run(3000).problems()).singleElement().asString().startsWith("LSP x is not");
    assertThat(List.of(voice().path("state").asText(), way(voice(), "backup")))
        .containsExactly("protected", "n0 n2 n1");
    network.cut(4);
    network.run(500);
    assertThat(network.verify(1).violations()).isEmpty();
  }

  @Test
  void hostsThatFindNoRoomHoldUpNoRoute() {
    limit(N0, 20);
    Mac late = Mac.of(0x0200_0000_0099L);
    network.hosts.put(late, Host.of(late, network.wiring.hosts().get(3).location(), List.of()));
    assertThat(run(3000).state()).isEqualTo(State.CONVERGED);
    assertThat(refused(0)).isEqualTo("room-for-hosts");
    network.cut(0);
    assertThat(network.run(500).state()).isEqualTo(State.CONVERGED);
    int changed = network.rulesChanged;
    run(20_000);
    assertThat(network.rulesChanged).as("audits find nothing to repair").isEqualTo(changed);

    network.refusals.clear();
    assertThat(run(20_000).problems()).isEmpty();
    assertThat(network.verify(1).violations()).isEmpty();
  }

  @Test
  void lspsMakeRoomForRoutes() {
    network.cut(3);
    network.cut(5);
    network.run(500);
    ok("POST", "lsps", "{'name':'voice','from':'10.0.2.1','to':'10.0.1.1','bandwidth':'1M'}");
    limit(N2, 30);
    network.restore(3);
    network.restore(5);
    run(1500);
    assertThat(network.verify(1).violations()).isEmpty();
    assertThat(network.verify(1).outcomes().values().stream().filter(count -> count > 0))
        .as("all are delivered")
        .hasSize(1);
  }

  private void refuse(Dpid dpid, String error, Predicate<Flow> refused) {
    network.refusals.put(dpid, (flow, held) -> refused.test(flow) ? error : null);
  }

  /** Leaves a table no more room than it uses. */
  private void limit(Dpid dpid, int table) {
    long room =
        network.rules.get(dpid).flows().keySet().stream()
            .filter(key -> key.table() == table)
            .count();
    network.refusals.put(
        dpid,
        (flow, held) ->
            flow.key().table() == table
                    && !held.flows().containsKey(flow.key())
                    && held.flows().keySet().stream().filter(key -> key.table() == table).count()
                        >= room
                ? FULL
                : null);
  }

  private List<FluidTraffic.Stream> overload() {
    List<FluidTraffic.Stream> streams = new ArrayList<>();
    for (int flow = 0; flow < 28; flow++) {
      streams.add(network.traffic.start(0, 1, 40_000 + 2 * flow, 5001, 0.5));
    }
    return streams;
  }

  private Snapshot run(int millis) {
    for (int done = 100; done < millis; done += 100) {
      network.run(100);
    }
    return network.run(100);
  }

  private String refused(int node) {
    return Replies.join(ok("GET", "status", "").at("/switches/" + node + "/refused"), " ");
  }

  private void assertRoutesGoOn() {
    network.cut(4);
    Snapshot snapshot = network.run(600);
    assertThat(snapshot.plan().fabric().network().linkCount()).isEqualTo(5);
    assertThat(snapshot.state()).isEqualTo(State.CONVERGED);
    assertThat(network.verify(1).violations()).isEmpty();
    network.restore(4);
  }
}
