package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.text.Text;
import org.sidestep.engine.Networks;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.store.Store;

class PlanApiTest extends PlanRig {
  private static final List<String> SHORT = List.of("n0", "n1", "n2");
  private static final List<String> LONG = List.of("n0", "n4", "n5", "n2");

  private final AtomicInteger searches = new AtomicInteger();
  private final Scheme quick =
      Scheme.searching(
          "balanced",
          (problem, settings, monitor) -> {
            searches.incrementAndGet();
            return Balanced.solve(problem, settings, monitor);
          });

  /** Shortest paths for a network in which the link from 1 to 2 is dear. */
  private String longPlan(Fabric fabric, Protection protection) {
    Network dear = costing(fabric.network(), "l1", 9);
    return SavedPlan.of(fabric, Protector.protect(Sbr.tables(dear), protection), "nlb").text();
  }

  private JsonNode applyLongPlan() {
    return ok("PUT", "plan", longPlan(network.wiring, Protection.LINK));
  }

  private List<String> path() {
    JsonNode trace =
        Replies.json(
            new Api(network.controller)
                .get("trace", Map.of("from", List.of("n0"), "to", List.of("n2"))));
    return Streams.stream(trace.path("path")).map(JsonNode::asText).collect(toImmutableList());
  }

  private void configure(Settings.Builder settings) {
    network.controller.configure(settings.build());
    assertThat(network.run(2500).state()).isEqualTo(Snapshot.State.CONVERGED);
  }

  private Settings.Builder balanced() {
    return network.settings().scheme(quick).demands(BUSY);
  }

  private void forbidLoss() {
    network.afterChange = () -> assertThat(network.verify(0).ok()).isTrue();
  }

  private void assertRestartChangesNothing(Settings.Builder settings) {
    int rules = network.rulesChanged;
    network.restart(settings.build());
    assertThat(network.run(4000).state()).isEqualTo(Snapshot.State.CONVERGED);
    assertThat(network.rulesChanged).isEqualTo(rules);
  }

  private JsonNode preview() {
    assertThat(ok("POST", "optimize", "", "effort", "1").path("state").asText())
        .isEqualTo("searching");
    network.run(100);
    return get("optimize");
  }

  @ParameterizedTest
  @CsvSource({"NODE, node:n1, n3, n2", "SRLG, srlg:g0, n0, n1"})
  void theProtectionChangesWithoutLossAndIsWhatVerifyChecks(
      Protection protection, String failure, String from, String to) {
    Supplier<String> outcome =
        () ->
            Replies.json(
                    new Api(network.controller)
                        .get(
                            "trace",
                            Map.of(
                                "from",
                                List.of(from),
                                "to",
                                List.of(to),
                                "fail",
                                List.of(failure))))
                .path("outcome")
                .asText();
    assertThat(outcome.get()).isEqualTo("black-hole");
    Map<Dpid, SwitchRules> weak = Map.copyOf(network.rules);
    forbidLoss();

    configure(network.settings().protection(protection));
    assertThat(get("status").path("protect").asText()).isEqualTo(protection.toString());
    assertThat(outcome.get()).isEqualTo("delivered");
    assertThat(get("verify").path("ok").asBoolean()).isTrue();

    Map<Dpid, SwitchRules> strong = Map.copyOf(network.rules);
    network.rules.putAll(weak);
    assertThat(
            Replies.json(new Api(network.controller).get("verify", Map.of()))
                .path("ok")
                .asBoolean())
        .isFalse();
    network.rules.putAll(strong);
    configure(network.settings());
    assertThat(network.rules).isEqualTo(weak);
  }

  @Test
  void aPlanIsAppliedWithoutLossOutlivesARestartAndCanBeDropped() {
    Map<Dpid, SwitchRules> before = Map.copyOf(network.rules);
    forbidLoss();
    JsonNode answer = ok("PUT", "plan", longPlan(network.wiring, Protection.NODE));
    assertThat(Replies.text(PlanAnswer.class, answer))
        .isEqualTo("Tables    nlb, node protection\nPlan      applied\n");
    assertThat(Text.warnings(Replies.read(PlanAnswer.class, answer)))
        .singleElement()
        .asString()
        .contains("--state");
    assertThat(path()).isEqualTo(LONG);
    assertThat(network.verify(Protection.NODE, 1).ok()).isTrue();

    assertRestartChangesNothing(network.settings());
    assertThat(get("status").path("scheme").asText()).isEqualTo("nlb");

    assertThat(ok("DELETE", "plan", "").path("origin").isNull()).isTrue();
    assertThat(network.rules).isEqualTo(before);
    assertRestartChangesNothing(network.settings());
  }

  @Test
  void aPlanForAnotherTopologyIsRefusedButNotOneWhoseLinkIsDown() {
    assertRefused(
        send("PUT", "plan", longPlan(Fabric.conventional(Networks.ring(6)), Protection.LINK)),
        400,
        "another topology: the plan's link 'l2' between 'n2' and 'n3' is missing");
    assertRefused(send("PUT", "plan", "{'format':'sidestep-plan','version':9}"), 400, "version");
    assertThat(get("plan").path("origin").isNull()).isTrue();

    network.cut(5);
    network.run(1000);
    assertThat(applyLongPlan().path("difference").asText()).contains("'l5'");
    assertThat(path()).isEqualTo(SHORT);
    network.restore(5);
    network.run(2000);
    assertThat(path()).isEqualTo(LONG);
  }

  @Test
  void aLinkThatThePlanLacksProtectsTrafficToo() {
    network.cut(6);
    network.run(1000);
    ok("PUT", "plan", longPlan(network.controller.snapshot().view().fabric(), Protection.LINK));
    network.restore(6);
    network.run(2000);

    assertThat(get("status").at("/routes/unprotected").asInt()).isZero();
    assertThat(get("plan").path("difference").asText()).contains("'l6'", "not in the plan");
    assertThat(network.verify(1).ok()).isTrue();
  }

  @Test
  void aPlanThatCannotBeStoredChangesNothing() {
    network.store =
        new Store() {
          @Override
          public Map<String, String> load() {
            return Map.of();
          }

          @Override
          public void write(Map<String, String> put, Set<String> remove) throws IOException {
            throw new IOException("disk full");
          }
        };
    assertRestartChangesNothing(network.settings());
    assertRefused(send("PUT", "plan", longPlan(network.wiring, Protection.LINK)), 503, "disk full");

    sendBusy();
    network.run(5000);
    assertRefused(
        send("PUT", "optimize", "", "id", preview().path("id").asText()), 503, "disk full");
    assertThat(get("optimize").path("state").asText()).isEqualTo("ready");
    assertThat(path()).isEqualTo(SHORT);
  }

  @Test
  void aStoredPlanOfAnotherVersionIsReportedAndLeftAlone() throws IOException {
    applyLongPlan();
    String newer =
        network.store.load().get("plan/chosen").replaceFirst("\"version\":1", "\"version\":2");
    network.store.write(Map.of("plan/chosen", newer), Set.of());
    network.restart(balanced().build());

    assertThat(network.run(4000).problems())
        .singleElement()
        .asString()
        .contains("format version 1");
    assertThat(network.verify(1).ok()).isTrue();
    assertThat(network.store.load()).containsEntry("plan/chosen", newer);
    ok("DELETE", "plan", "");
    assertThat(network.run(100).problems()).isEmpty();
  }

  @Test
  void balancedSearchesOnceForAllFailuresAndRestarts() {
    forbidLoss();
    configure(balanced());
    assertThat(get("status").path("scheme").asText()).isEqualTo("balanced");
    assertThat(path()).isEqualTo(LONG);
    assertRestartChangesNothing(balanced());

    network.afterChange = () -> {};
    network.cut(5);
    network.run(3000);
    assertThat(path()).endsWith("n1", "n2");
    assertRestartChangesNothing(balanced());
    network.restore(5);
    network.run(3000);
    assertThat(path()).isEqualTo(LONG);
    assertThat(searches).hasValue(1);

    configure(balanced().demands(Demands.none()));
    assertThat(searches).hasValue(2);
  }

  @Test
  void aLongSearchDelaysNoReplanningAndIsDroppedOnceOutdated() {
    network.slowSearches(10_000);
    network.controller.configure(balanced().build());
    network.run(2000);
    assertThat(get("plan").path("searchProgress").isNumber()).isTrue();
    assertRefused(send("POST", "optimize", "", "demands", "configured"), 503, "about to change");

    network.cut(1);
    network.run(500);
    assertThat(path()).isEqualTo(LONG);
    assertThat(network.verify(1).ok()).isTrue();

    network.controller.configure(balanced().protection(Protection.NODE).build());
    assertThat(network.run(10_000).plan().routing().scheme()).isEqualTo("sbr");
    assertThat(network.run(2000).plan().routing().scheme()).isEqualTo("balanced");
    assertThat(searches).hasValue(1);
  }

  @Test
  void aSearchThatFailsIsAProblemAndLeavesShortestPaths() {
    configure(
        balanced()
            .scheme(
                Scheme.searching(
                    "balanced",
                    (problem, settings, monitor) -> {
                      throw new InvalidInputException("too large");
                    })));
    assertThat(Replies.text(StatusAnswer.class, get("status")))
        .contains("(sbr,", "tables failed: too large");
    assertThatThrownBy(() -> Scheme.parse("nlb", List.of())).hasMessageContaining("sidestep apply");
  }

  @Test
  void optimizeAppliesExactlyWhatItPreviewed() {
    sendBusy();
    network.run(13_000);
    int rules = network.rulesChanged;
    JsonNode preview = preview();
    String id = preview.path("id").asText();
    assertThat(Replies.text(OptimizeAnswer.class, preview))
        .containsPattern("Normal peak +70.0% +40.0%")
        .contains("--apply " + id);
    assertThat(network.rulesChanged).isEqualTo(rules);

    network.traffic.stopAll();
    network.run(13_000);
    forbidLoss();
    assertRefused(send("PUT", "optimize", "", "id", "other"), 400, "no preview 'other'");
    assertThat(ok("PUT", "optimize", "", "id", id).path("installed").asBoolean()).isTrue();
    assertThat(network.rulesChanged - rules).isEqualTo(preview.path("rules").asInt());
    assertThat(path()).isEqualTo(LONG);
    assertRefused(send("PUT", "optimize", "", "id", id), 400, "applied already");
    assertRestartChangesNothing(network.settings());

    JsonNode idle = preview();
    assertThat(idle.path("improves").asBoolean(true)).isFalse();
    ok("PUT", "optimize", "", "id", idle.path("id").asText());
    assertThat(path()).isEqualTo(LONG);
  }

  @Test
  void optimizeLeavesRoomForLsps() {
    ok("POST", "lsps", "{'name':'v','from':'10.0.4.1','to':'10.0.5.1','bandwidth':'9M'}");
    sendBusy();
    network.run(13_000);
    assertThat(preview().at("/after/normalUtilization").asDouble()).isBetween(0.59, 0.61);
  }

  @Test
  void aPreviewEndsWithWhatItWasMadeFor() {
    sendBusy();
    network.run(5000);
    String id = preview().path("id").asText();
    network.cut(3);
    network.run(1000);
    assertRefused(send("PUT", "optimize", "", "id", id), 400, "has changed since");

    network.slowSearches(5000);
    id = preview().path("id").asText();
    assertRefused(send("PUT", "optimize", "", "id", id), 400, "still running");
    ok("DELETE", "optimize", "");
    network.run(6000);
    assertThat(get("optimize").path("cause").asText()).isEqualTo("it was cancelled");
  }

  /**
   * Shortest paths never use l5 between 0 and 2, so only the plan shows what its loss displaces.
   */
  @Test
  void detoursOnFailureFollowThePlan() {
    network.downPorts.addAll(
        Stream.of(1, 3, 4, 5)
            .map(node -> network.wiring.hosts().get(node).location())
            .collect(toImmutableList()));
    configure(
        network
            .settings()
            .detours(DetourSettings.builder().mode(DetourSettings.Mode.ON_FAILURE).build()));
    applyLongPlan();
    network.cut(5);
    network.run(1000);
    for (int port = 0; port < 16; port++) {
      network.traffic.start(0, 2, port, 7 * port, 0.7);
    }
    network.run(3000);
    assertThat(get("detours").findValuesAsText("link")).contains("l0");
  }
}
