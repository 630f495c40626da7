package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.FakeCluster.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.cluster.NodeId;
import org.sidestep.api.Api;
import org.sidestep.api.Replies;
import org.sidestep.api.web.Document;
import org.sidestep.onos.dataplane.FakeOnos;

/** The component over a fake ONOS, with the real engine and its threads. */
class SidestepTest {
  private static final Map<String, Object> QUICK = Map.of("portHold", "100ms");

  private final FakeCluster cluster = new FakeCluster();
  private final FakeOnos onos = cluster.onos;
  private final List<Sidestep> started = new ArrayList<>();
  private Sidestep app;

  @BeforeEach
  void leaveThePortsUnconnected() {
    onos.loopsBack = false;
  }

  @AfterEach
  void leavesNoListenerOrThread() {
    started.forEach(Sidestep::deactivate);

    assertThat(onos.listeners).isEmpty();
    assertThat(cluster.appListeners).isEmpty();
    assertThat(onos.messages.hasSubscribers()).isFalse();
    await(
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("sidestep")));
  }

  @Test
  void deactivationRemovesTheRulesThroughANodeThatIsLeavingToo() {
    onos.elect(FakeOnos.OTHER);
    cluster.candidates.add(FakeOnos.LOCAL);
    start(FakeOnos.OTHER, QUICK);
    startAndConverge(QUICK);
    assertThat(onos.onosSwitch.size()).isPositive();
    assertThat(cluster.written).containsOnlyKeys("allowExtraneousRules");

    cluster.activeApps.clear();
    CompletableFuture<Void> follower = CompletableFuture.runAsync(hook(FakeOnos.OTHER));
    await(() -> !cluster.candidates.contains(FakeOnos.OTHER));
    assertThat(follower).isNotDone();
    hook(FakeOnos.LOCAL).run();
    follower.join();

    assertThat(onos.onosSwitch.size()).isZero();
    assertThat(cluster.written).isEmpty();
    assertThat(get("status").status()).isEqualTo(503);
  }

  @Test
  void keptRulesAreAdoptedUnchanged() {
    startAndConverge(Map.of("portHold", "100ms", "keepRules", "true"));
    int rules = onos.onosSwitch.size();
    hook(FakeOnos.LOCAL).run();
    started.remove(0).deactivate();
    assertThat(onos.onosSwitch.size()).isEqualTo(rules);

    startAndConverge(QUICK);

    assertThat(Replies.json(get("status")).at("/updates/rulesChanged").asInt()).isZero();
  }

  @Test
  void theRulesStayWhenOnosShutsDown() {
    startAndConverge(QUICK);
    int rules = onos.onosSwitch.size();

    started.remove(0).deactivate();
    hook(FakeOnos.LOCAL).run();

    assertThat(onos.onosSwitch.size()).isEqualTo(rules);
    assertThat(cluster.written).containsEntry("allowExtraneousRules", "true");
  }

  @Test
  void eitherNodeAnswersAndATakeoverKeepsTheStateAndSendsNothing() {
    startAndConverge(QUICK);
    Sidestep other = start(FakeOnos.OTHER, QUICK);
    for (String route : List.of("", "page/nodes", "links", "nothing", "plan")) {
      assertThat(other.serve("GET", route, Map.of(), new byte[0]))
          .isEqualTo(app.serve("GET", route, Map.of(), new byte[0]));
    }
    assertThat(other.serve("GET", "metrics", Map.of(), new byte[0]).body()).contains("sidestep_");
    assertThat(Document.of(other.handle("PATCH", "plan", Map.of(), "")))
        .isEqualTo(Document.of(app.handle("PATCH", "plan", Map.of(), "")))
        .matches(reply -> reply.headers().containsKey("Allow"));
    String drain = "drains/" + Replies.json(get("status")).at("/switches/0/id").asText();
    assertThat(other.handle("PUT", drain, Map.of("force", List.of("true")), "").isOk()).isTrue();
    onos.onosSwitch.writes.set(0);

    onos.messages.hung.add(FakeOnos.LOCAL);
    CompletableFuture<Api.Reply> unanswered =
        CompletableFuture.supplyAsync(() -> other.get("status", Map.of()));
    cluster.deluded.add(FakeOnos.LOCAL);
    cluster.candidates.remove(FakeOnos.LOCAL);
    onos.elect(FakeOnos.OTHER);
    app = other;
    awaitConvergence();

    assertThat(unanswered).succeedsWithin(Duration.ofSeconds(30));
    assertThat(started.get(0).handle("DELETE", drain, Map.of(), "").status()).isEqualTo(503);
    assertThat(Replies.json(get("drains")).path("drains")).hasSize(1);
    assertThat(onos.onosSwitch.writes).hasValue(0);
  }

  @Test
  void aConflictingAppIsNamedWhileItIsActive() {
    startAndConverge(QUICK);
    assertThat(Replies.json(get("status")).path("problems")).isEmpty();

    cluster.activeApps.add("org.onosproject.proxyarp");
    cluster.appListeners.get(0).event(null);
    await(
        () ->
            Replies.json(get("status"))
                .at("/problems/0")
                .asText()
                .startsWith("org.onosproject.proxyarp conflicts"));

    cluster.activeApps.remove("org.onosproject.proxyarp");
    cluster.appListeners.get(0).event(null);
    await(() -> Replies.json(get("status")).path("problems").isEmpty());
  }

  @Test
  void aRefusedPropertyIsSetBack() {
    startAndConverge(QUICK);

    app.modified(Map.of("portHold", "never"));

    await(() -> "100ms".equals(cluster.written.get("portHold")));
  }

  private Api.Reply get(String route) {
    return app.get(route, Map.of());
  }

  private void startAndConverge(Map<String, Object> properties) {
    app = start(FakeOnos.LOCAL, properties);
    awaitConvergence();
  }

  private Sidestep start(NodeId node, Map<String, Object> properties) {
    started.add(cluster.start(node, properties));
    return started.get(started.size() - 1);
  }

  private void awaitConvergence() {
    await(() -> Replies.json(get("status")).path("state").asText().equals("converged"));
  }

  private Runnable hook(NodeId node) {
    return cluster.deactivationHooks.get(node);
  }
}
