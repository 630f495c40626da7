package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The answers that an embedded controller without switches cannot give, from a scripted server. */
class RestClientTest {
  private HttpServer server;
  private String address;
  private volatile int status = 200;
  private volatile String body = "{\"links\": []}";
  private volatile String authorization;
  private volatile String request;
  private volatile String sent;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          authorization = exchange.getRequestHeaders().getFirst("Authorization");
          request = exchange.getRequestURI().toString();
          sent =
              exchange.getRequestMethod()
                  + " "
                  + new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write(body.getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    address = Addresses.format(server.getAddress());
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @ParameterizedTest
  @CsvSource({
    "'', env:secret",
    "me@, me:secret",
    "me:p%40ss+%@, me:p@ss+%",
    "me:a@b/c:#@, me:a@b/c:#"
  })
  void credentialsComeFromTheUrlElseTheEnvironment(String userInfo, String sent) {
    Map<String, String> login = Map.of("SIDESTEP_USER", "env", "SIDESTEP_PASSWORD", "secret");
    assertThat(new Run(login, "links", "--controller", "http://" + userInfo + address).status)
        .isZero();
    assertThat(authorization)
        .isEqualTo("Basic " + Base64.getEncoder().encodeToString(sent.getBytes(UTF_8)));
  }

  private Run lsp(String arguments) {
    return Run.of(("lsp " + arguments + " --controller " + address).split(" "));
  }

  @Test
  void anUpdateSendsOnlyWhatIsGivenOrCleared() {
    body = "{\"directions\": [], \"warnings\": [\"mind\"]}";

    Run run = lsp("update São --source-port 80 --two-way --clear delay,destination-port");

    assertThat(request).isEqualTo("/onos/sidestep/lsps/S%C3%A3o");
    assertThat(sent.replace('"', '\''))
        .isEqualTo("PATCH {'sourcePort':'80','twoWay':true,'delay':null,'destinationPort':null}");
    assertThat(run.err).isEqualTo("sidestep: warning: mind\n");
    assertThat(run.status).isZero();
    lsp("update a --delay 1 --clear delay").assertRefused("both given and cleared");
    lsp("remove ..").assertRefused("no LSP can be called '..'");
  }

  @Test
  void aRefusedLspIsANo() {
    status = 409;
    body = "{\"error\": \"no room\", \"refusal\": {}}";

    Run text = lsp("add a --from 10.0.0.1 --to 10.0.0.2 --bandwidth 6M");

    assertThat(List.of(text.status, text.out, text.err))
        .containsExactly(1, "", "sidestep: no room\n");
    assertThat(lsp("add a --json").out).contains("\"refusal\"");
  }

  @Test
  void aMissingLoginSaysWhatToSet() {
    status = 401;
    Run.of("links", "--controller", address)
        .assertRefused("set SIDESTEP_USER and SIDESTEP_PASSWORD");
    assertThat(authorization).isNull();
    new Run(Map.of("SIDESTEP_TOKEN", "0123456789abcdef"), "links", "--controller", address)
        .assertRefused("wants a login and not a token");
  }

  @ParameterizedTest
  @CsvSource({
    "--controller=http://me:secret@%s, refused the user name or password",
    "--controller=ftp://me:secret@%s, must have the form",
    "--controller=http://me:secret, must have the form",
    "--controler=http://me:secret@%s, unknown option",
    "--controler=me:secret@%s, unknown option",
    "http://me:secret@%s, unexpected argument",
    "me:secret@%s, unexpected argument"
  })
  void aPasswordIsNeverEchoed(String argument, String cause) {
    status = 401;
    Run run = Run.of("links", String.format(argument, address));
    run.assertRefused(cause);
    assertThat(run.err).doesNotContain("secret");
  }

  @ParameterizedTest
  @CsvSource({"200, <html>", "200, {}", "200, ''", "404, <html>", "302, ''"})
  void anotherServersAnswerIsRefused(int code, String text) {
    status = code;
    body = text;
    Run.of("links", "--controller", address)
        .assertRefused("did not answer as Sidestep does (HTTP " + code);
  }

  @ParameterizedTest
  @CsvSource({"delivered, 0", "loop, 1", "black-hole, 1", "partitioned, 1"})
  void traceSucceedsOnlyIfThePacketIsDelivered(String outcome, int exit) {
    body = "{\"outcome\": \"" + outcome + "\"}";
    Run run =
        Run.of(
            "trace",
            "a",
            "::1",
            "--fail",
            "x/1",
            "--fail",
            "y",
            "--vlan",
            "7",
            "--pcp",
            "2",
            "--controller",
            address);
    assertThat(run.status).isEqualTo(exit);
    assertThat(run.out).contains(outcome);
    assertThat(request)
        .isEqualTo("/onos/sidestep/trace?from=a&to=%3A%3A1&fail=x%2F1&fail=y&vlan=7&pcp=2");
  }
}
