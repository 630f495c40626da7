package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.embedded.EmbeddedController;
import org.sidestep.engine.control.Settings;

/** The live commands against a real embedded controller, which has no switches. */
class LiveCommandsTest {
  private EmbeddedController controller;
  private String address;

  @BeforeEach
  void start() {
    InetSocketAddress any = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    controller = EmbeddedController.start(any, any, Settings.builder().build());
    address = Addresses.format(controller.httpAddress());
  }

  @AfterEach
  void stop() {
    controller.close();
  }

  private Run run(String... args) {
    return new Run(Map.of("SIDESTEP_CONTROLLER", "http://" + address), args);
  }

  @ParameterizedTest
  @CsvSource({
    "status, switches, State",
    "links, links, LINK",
    "detours, detours, No detours (mode always)",
    "routes, routes, NODE",
    "events, events, TIME"
  })
  void printsJsonOrText(String command, String member, String heading) throws IOException {
    assertThat(run(command, "--json").json().path(member).isArray()).isTrue();
    assertThat(run(command).out).startsWith(heading);
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "http://%s/", "HTTP://%s/onos/sidestep/", "http://u:p@%s/onos"})
  void theOptionWinsAndTakesTheUsualSpellings(String form) throws IOException {
    Run run =
        new Run(
            Map.of("SIDESTEP_CONTROLLER", "not a URL"),
            "status",
            "--json",
            "--controller",
            String.format(form, address));
    assertThat(run.json().path("scheme").asText()).isEqualTo("sbr");
  }

  @Test
  void verifyingNothingIsNoSuccess() {
    Run run = run("verify", "--live");
    assertThat(run.status).isEqualTo(1);
    assertThat(run.out).contains("no switch is connected", "FAILED");
  }

  @Test
  void theControllersRefusalIsOneLine() {
    run("routes", "--node", "São Paulo & co+")
        .assertRefused("no switch is called 'São Paulo & co+'");
    run("routes", "--destination", "x").assertRefused("no switch is called 'x'");
    run("trace", "10.0.0.1", "10.0.0.2").assertRefused("'10.0.0.1'");
    run("trace", "a", "b", "--protocol", "sctp").assertRefused("tcp, udp, tcp6 or udp6");
    run("trace", "a", "b", "--source-port", "65536").assertRefused("from 0 to 65535");
    run("events", "--limit", "0").assertRefused("limit");
    run("verify", "--live", "--failures", "3").assertRefused("failures");
  }

  @Test
  void noControllerIsOneLine() {
    controller.close();
    run("status").assertRefused("no controller at http://" + address);
  }

  @Test
  void serveRefusesAPortInUse() {
    Run.of("serve", "--openflow", "0", "--http", address)
        .assertRefused(":" + controller.httpAddress().getPort());
  }
}
