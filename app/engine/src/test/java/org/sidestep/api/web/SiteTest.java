package org.sidestep.api.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.Api;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.UnavailableException;

class SiteTest {
  /** A triangle, and n3 on a bridge from n2. */
  private final FakeNetwork network = new FakeNetwork(Networks.of(4, 0, 1, 0, 2, 2, 1, 2, 3));

  private final Site site =
      new Site(route -> new Api(network.controller).get(route, Map.of()), () -> network.controller);

  @Test
  void thePageAndItsLibraryAreServedUnderAStrictPolicy() {
    assertThat(get("").headers().get("Content-Security-Policy"))
        .startsWith("default-src 'none'; script-src 'self';")
        .doesNotContain("unsafe");
    assertThat(get("page/d3.js").body()).contains("Permission to use", "forceSimulation");
    assertThat(site.answer("POST", "", Map.of())).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"status", "page/", "page/none.js", "page/types.d.ts", "page/../page/map.js"})
  void otherRoutesAreLeftToTheApi(String route) {
    assertThat(site.answer("GET", route, Map.of())).isEmpty();
  }

  @Test
  void withNoControllerThePageIsServedAndTheMetricsAreNot() {
    Site idle =
        new Site(
            route -> Api.Reply.error(503, "elsewhere"),
            () -> {
              throw new UnavailableException("elsewhere");
            });

    assertThat(idle.answer("GET", "", Map.of()).orElseThrow().status()).isEqualTo(200);
    assertThat(idle.answer("GET", "metrics", Map.of()))
        .contains(Document.of(Api.Reply.error(503, "elsewhere")));
  }

  @Test
  void aPairHasAWayRoundEachLinkButTheBridge() throws Exception {
    network.run(2000);
    JsonNode paths = new ObjectMapper().readTree(paths(mac(0), mac(3)).body());

    assertThat(paths.toString().replace("\"", ""))
        .isEqualTo(
            "{primary:{arrives:true,nodes:[n0,n2,n3],links:[l1,l3]},backups:["
                + "{arrives:true,nodes:[n0,n1,n2,n3],links:[l0,l2,l3],without:l1},"
                + "{arrives:false,nodes:[n0,n2],links:[l1],without:l3}],detours:[]}");
    assertThat(paths(mac(0), "nobody").status()).isEqualTo(400);
  }

  @Test
  void metricsFollowACutAndLeaveOutWhatIsUnknown() {
    network.traffic.queues = false;
    network.run(2000);
    network.cut(0);
    network.run(2000);

    assertThat(get("metrics").body().lines())
        .contains(
            "sidestep_link_up{link=\"l0\"} 0",
            "sidestep_link_protected{link=\"l1\"} 0",
            "sidestep_link_flapping{link=\"l0\"} 0",
            "sidestep_drains 0",
            "sidestep_routes{state=\"unprotected\"} 12",
            "sidestep_link_carried_bytes_per_second{link=\"l1\",from=\"n2\",to=\"n0\"} 0",
            "sidestep_reaction_seconds_count{cause=\"topology\"} 1",
            "sidestep_convergence_seconds_bucket{le=\"+Inf\"} 1",
            "sidestep_rule_errors_total{kind=\"write\"} 0")
        .as("drops, which ports without queues do not count")
        .noneMatch(line -> line.startsWith("sidestep_link_dropped"));
  }

  @Test
  void eachKindOfRuleErrorIsCounted() {
    network.run(2000);
    network.rules.put(network.wiring.dpid(0), SwitchRules.none());
    network.run(11_000);
    network.rules.put(network.wiring.dpid(0), SwitchRules.none());
    network.rejecting.add(network.wiring.dpid(0));
    network.mute.add(network.wiring.dpid(3));
    network.run(90_000);

    assertThat(get("metrics").body().lines())
        .filteredOn(line -> line.startsWith("sidestep_rule_errors_total"))
        .hasSize(3)
        .noneMatch(line -> line.endsWith(" 0"));
  }

  @Test
  void aNameCannotLeaveItsLabel() {
    Exposition metrics = new Exposition();
    metrics.gauge("x", "Help.").add(1e10, "link", "a\"} 1\nb\\ é");

    assertThat(metrics.text())
        .endsWith("gauge\nsidestep_x{link=\"a\\\"} 1\\nb\\\\ é\"} 10000000000\n");
  }

  private Document get(String route) {
    return site.answer("GET", route, Map.of()).orElseThrow();
  }

  private Document paths(String from, String to) {
    return site.answer("GET", "page/paths", Map.of("from", List.of(from), "to", List.of(to)))
        .orElseThrow();
  }

  private String mac(int node) {
    return network.wiring.hosts().get(node).mac().toString();
  }
}
