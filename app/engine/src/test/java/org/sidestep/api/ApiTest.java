package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.api.text.Text;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.rules.SwitchRules;

class ApiTest {
  /** A triangle, and n3 behind the bridge l3. */
  private final FakeNetwork network = new FakeNetwork(Networks.of(4, 0, 1, 1, 2, 2, 0, 2, 3));

  private final Api api = new Api(network.controller);

  @BeforeEach
  void converge() {
    Host first = network.wiring.hosts().get(0);
    network.hosts.put(
        first.mac(), Host.of(first.mac(), first.location(), List.of("10.0.0.1", "fd00::1")));
    network.run(2000);
  }

  @Test
  void statusCountsWhatIsNotProtected() {
    assertThat(get("status").path("routes"))
        .hasToString("{\"protected\":8,\"unprotected\":4,\"unreachable\":0}");
    assertThat(text("status")).contains("State     converged", "4 up, 0 down", "10.0.0.1 fd00::1");
  }

  @Test
  void linksSayWhyOneIsDownAndWhatThatLeavesUnprotected() {
    assertThat(get("links").findValuesAsText("protected"))
        .containsExactly("true", "true", "true", "false");
    network.cut(0);
    network.run(500);

    assertThat(get("links").findValuesAsText("protected")).containsOnly("false");
    assertThat(text("links")).contains("down: port of:0000000000000001/2 is down");
    assertThat(text("events?limit=2")).contains("link l0 is down").hasLineCount(3);
  }

  @Test
  void routesHaveNoBackupAcrossABridge() {
    assertThat(get("routes?node=n3&destination=n0").path("routes"))
        .hasToString(
            "[{\"node\":\"n3\",\"destination\":\"n0\",\"primary\":\"l3\",\"backup\":null,\"backupType\":null}]");
    assertThat(text("routes?node=of:0000000000000001"))
        .containsPattern("n0 +n1 +l0 +l2 +switch")
        .hasLineCount(4);
  }

  @Test
  void tracesByAnyNameOfAHost() {
    for (String from : List.of("n0", "10.0.0.1", "FD00:0::1", "02:00:00:00:00:01")) {
      assertThat(text("trace?to=n1&fail=l0&vlan=7&from=" + from))
          .contains("with l0 down: delivered", "Path: n0 > n2 > n1");
    }
    assertThat(get("trace?from=n0&to=n3&fail=l3").path("outcome").asText())
        .isEqualTo("partitioned");
    assertThat(get("trace?from=n0&to=broadcast").path("outcome").asText()).isEqualTo("delivered");
  }

  @Test
  void verifiesWhatTheSwitchesHoldRatherThanWhatWasSent() {
    assertThat(text("verify"))
        .contains("Bridges, which nothing can protect: l3")
        .endsWith("OK: no violation\n");
    network.rules.put(Dpid.of(2), SwitchRules.none());

    assertThat(get("verify").path("ok").asBoolean()).isFalse();
    assertThat(text("verify")).contains("black-hole", "dropped", "FAILED");
  }

  @Test
  void cannotPassWithoutHearingFromEverySwitch() {
    network.hosts.clear();
    network.run(500);
    network.disconnect(Dpid.of(4));

    assertThat(text("verify"))
        .contains("Not checked: of:0000000000000004 did not report its rules", "FAILED");
  }

  @ParameterizedTest
  @CsvSource({
    "nothing,404,no route 'nothing'",
    "status?x=1,400,unknown parameter 'x'",
    "routes?node=zz,400,no switch is called 'zz'",
    "trace?from=n0,400,is missing",
    "trace?from=n0&to=10.9.9.9,400,no known host",
    "trace?from=n0&to=n1&fail=zz,400,no link is called 'zz'",
    "trace?from=n0&from=n1&to=n1,400,more than once",
    "verify?failures=3,400,from 0 to 2",
    "events?limit=many,400,whole number"
  })
  void refusesBadRequestsWithTheCause(String request, int status, String cause) {
    assertThat(send(request).status()).isEqualTo(status);
    assertThat(Replies.json(send(request)).path("error").asText()).contains(cause);
  }

  private String text(String request) {
    return Text.of(send(request).body());
  }

  private JsonNode get(String request) {
    Api.Reply reply = send(request);
    assertThat(reply.isOk()).as("%s", reply).isTrue();
    return Replies.json(reply);
  }

  private Api.Reply send(String request) {
    String[] parts = request.split("[?&=]");
    ListMultimap<String, String> parameters = ArrayListMultimap.create();
    for (int i = 1; i < parts.length; i += 2) {
      parameters.put(parts[i], parts[i + 1]);
    }
    return api.get(parts[0], Multimaps.asMap(parameters));
  }
}
