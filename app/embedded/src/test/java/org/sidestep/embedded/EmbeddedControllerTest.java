package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sidestep.embedded.Waiting.until;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.pipeline.Flows;

class EmbeddedControllerTest {
  private static final Settings SETTINGS =
      Settings.builder().auditPeriod(Duration.ofMillis(100)).build();
  private static final Settings SHORT_HOLD =
      Settings.builder().portHold(Duration.ofMillis(100)).build();

  private EmbeddedController controller = start(Rig.ANY_PORT, Rig.ANY_PORT);

  @AfterEach
  void close() {
    controller.close();
  }

  @Test
  void protectsATriangleAndAdoptsItAfterARestart() throws Exception {
    List<FakeSwitch> switches = List.of(new FakeSwitch(1), new FakeSwitch(2), new FakeSwitch(3));
    for (int i = 0; i < 3; i++) {
      switches.get(i).cable(2, switches.get((i + 1) % 3), 3);
    }
    connect(switches);
    for (int i = 1; i <= 3; i++) {
      byte[] arp = Packets.arp(i, "10.0.0." + i);
      switches.get(i - 1).send(Peer.packetIn(Flows.LEARNING_TABLE, 1, arp));
    }
    until(() -> converged(3, 3));
    assertThat(get("verify").get("ok").asBoolean()).isTrue();
    int changes = switches.stream().mapToInt(FakeSwitch::changes).sum();

    controller.close();
    controller = start(controller.openflowAddress(), controller.httpAddress());
    connect(switches);
    until(() -> converged(3, 3));
    assertThat(switches.stream().mapToInt(FakeSwitch::changes).sum()).isEqualTo(changes);

    switches.get(0).send(Peer.portStatus(OFPortReason.MODIFY, Peer.port(2, false)));
    until(() -> converged(2, 3));
    assertThat(get("trace?from=00%3A00:00:00:00:01&to=00:00:00:00:00:02").get("path")).hasSize(3);
    assertThat(get("events").findValuesAsText("kind")).isNotEmpty().doesNotContain("drift");
  }

  @ParameterizedTest
  @CsvSource({
    "GET /, 404",
    "GET /onos/sidestep/page/../Site.class, 404",
    "GET /onos/sidestep/nothing, 404",
    "GET /onos/sidestep/status?x=1, 400",
    "GET /onos/sidestep/events?limit=%zz, 400",
    "POST /onos/sidestep/status, 405",
    "nonsense, 400"
  })
  void answersABadRequestWithAJsonError(String request, int status) throws Exception {
    String response = exchange(request);

    assertThat(response).startsWith("HTTP/1.1 " + status).contains("application/json");
    assertThat(body(response).get("error").asText()).hasLineCount(1);
  }

  @ParameterizedTest
  @CsvSource({
    "Content-Type: application/json; charset=utf-8, 200",
    "Content-Type: application/json|Host: localhost:1|Origin: http://localhost:1, 200",
    "Content-Type: application/json|Host: [::1]:1, 200",
    "Content-Type: application/json|Expect: 100-continue, 100",
    "Accept: application/json, 415",
    "Content-Type: text/plain; application/json, 415",
    "Content-Type: application/json|Host: localhost:1|Origin: http://localhost:2, 403",
    "Content-Type: application/json|Host: localhost|Origin: null, 403",
    "Content-Type: application/json|Host: localhost.example|Origin: http://localhost.example, 403"
  })
  void takesAChangeOnlyAsJsonAndFromItsOwnSite(String headers, int status) throws Exception {
    controller.close();
    controller = EmbeddedController.start(Rig.ANY_PORT, Rig.ANY_PORT, SHORT_HOLD);
    connect(List.of(new FakeSwitch(1)));
    until(() -> converged(0, 0));

    assertThat(put(headers + "|Content-Length: 12", "{\"lsps\": []}"))
        .startsWith("HTTP/1.1 " + status);
  }

  @Test
  void namesTheMethodsThatARouteTakes() throws Exception {
    assertThat(exchange("POST " + Api.ROOT + "plan")).contains("\r\nAllow: GET, PUT, DELETE\r\n");
  }

  @Test
  void refusesABodyThatIsTooLargeWithoutWaitingForIt() throws Exception {
    int size = HttpGuard.MAX_BODY_BYTES + 1;

    assertThat(put("Content-Length: " + size, "")).startsWith("HTTP/1.1 413");
    assertThat(put("Content-Length: " + size, " ".repeat(size))).startsWith("HTTP/1.1 413");
    assertThat(
            put(
                "Content-Type: application/json|Transfer-Encoding: chunked",
                "fffffff\r\n" + " ".repeat(size)))
        .startsWith("HTTP/1.1 413");
  }

  @Test
  void readsRoutesAndBodiesAsUtf8() throws Exception {
    assertThat(exchange("GET " + Api.ROOT + "lsps/S%C3%A3o+x")).contains("404", "São+x");
    assertThat(put("Content-Type: application/json|Content-Length: 1", "\u00ff"))
        .contains("400", "not UTF-8");
  }

  private String put(String headers, String body) throws IOException {
    return send(
        "PUT " + Api.ROOT + "lsps HTTP/1.1\r\n" + headers.replace("|", "\r\n") + "\r\n\r\n" + body);
  }

  @Test
  void namesAnAddressThatItCannotBindAndLeavesNothingOpen() {
    InetSocketAddress free = controller.httpAddress();
    controller.close();
    controller = start(controller.openflowAddress(), Rig.ANY_PORT);
    InetSocketAddress taken = controller.openflowAddress();

    assertThatThrownBy(() -> start(taken, free))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("cannot listen for OpenFlow on ")
        .hasMessageContaining(":" + taken.getPort());
    assertThatThrownBy(() -> start(free, InetSocketAddress.createUnresolved("nowhere", 1)))
        .hasMessage("cannot listen for HTTP on nowhere:1: unknown host");
    start(Rig.ANY_PORT, free).close();
  }

  @Test
  void warnsOfAnAddressThatOthersCanReach() {
    try (CapturedLog log = new CapturedLog()) {
      EmbeddedController.warnIfExposed(Rig.ANY_PORT, "HTTP", "read");
      assertThat(log.text()).doesNotContain("TLS");

      EmbeddedController.warnIfExposed(new InetSocketAddress(8181), "HTTP", "read");
      assertThat(log.text()).contains(":8181 has no TLS");
    }
  }

  @Test
  void endsItsThreadsWhenClosed() throws Exception {
    get("status");
    assertThat(threads()).isNotEmpty();

    controller.close();

    until(() -> threads().findAny().isEmpty());
  }

  private static Stream<Thread> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("sidestep-"));
  }

  private static EmbeddedController start(InetSocketAddress openflow, InetSocketAddress http) {
    return EmbeddedController.start(openflow, http, SETTINGS);
  }

  private void connect(List<FakeSwitch> switches) throws IOException {
    for (FakeSwitch each : switches) {
      each.connect(controller.openflowAddress());
    }
  }

  private boolean converged(int links, int hosts) throws IOException {
    JsonNode status = get("status");
    return status.get("state").asText().equals("converged")
        && status.at("/links/up").asInt() == links
        && status.get("hosts").size() == hosts;
  }

  private JsonNode get(String route) throws IOException {
    String response = exchange("GET " + Api.ROOT + route);
    assertThat(response).startsWith("HTTP/1.1 200");
    return body(response);
  }

  private String exchange(String request) throws IOException {
    return send(request + " HTTP/1.1\r\n\r\n");
  }

  private String send(String request) throws IOException {
    return Http.send(controller.httpAddress(), request);
  }

  private static JsonNode body(String response) throws IOException {
    return new ObjectMapper().readTree(response.substring(response.indexOf("\r\n\r\n")));
  }
}
