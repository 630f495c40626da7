package org.sidestep.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.Api;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.store.Store;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AccessTest {
  private static final String SECRET = "0123456789abcdef";

  private final EmbeddedController open = start(Optional.empty());
  private final EmbeddedController locked = start(Optional.of(Token.of(SECRET)));

  @AfterAll
  void close() {
    open.close();
    locked.close();
  }

  @ParameterizedTest
  @CsvSource({
    "Host: localhost:8181, 200",
    "Host: 127.0.0.2, 200",
    "Host: [::1]:8181, 200",
    "Host: rebound.example:8181, 403",
    "Host: localhost.example, 403",
    "Host: 0.0.0.0:8181, 403",
    "Host: localhost|Host: rebound.example, 403",
    "Host: localhost:1|Origin: http://localhost:1, 200",
    "Host: localhost:1|Origin: http://localhost:2, 403",
    "Host: localhost|Origin: null, 403",
    "Host: localhost|Origin: https://proxy.example|Sec-Fetch-Site: same-origin, 200",
    "Sec-Fetch-Site: none|Sec-Fetch-Dest: document, 200",
    "Sec-Fetch-Site: cross-site|Sec-Fetch-Dest: document, 200",
    "Sec-Fetch-Site: cross-site|Sec-Fetch-Dest: iframe, 403",
    "Sec-Fetch-Site: cross-site|Sec-Fetch-Dest: script, 403",
    "Sec-Fetch-Site: same-site|Sec-Fetch-Dest: empty, 403"
  })
  void readsOnlyForItsOwnNameAndSite(String headers, int status) throws IOException {
    for (String route : List.of("status", "metrics", "")) {
      assertThat(send(open, "GET", route, headers))
          .startsWith("HTTP/1.1 " + status)
          .contains("frame-ancestors 'none'", "Cross-Origin-Resource-Policy: same-origin")
          .doesNotContainIgnoringCase("Access-Control-Allow");
    }
  }

  @Test
  void aFormOfAnotherSiteChangesNothing() throws IOException {
    assertThat(send(open, "POST", "optimize", "Sec-Fetch-Site: same-site|Sec-Fetch-Dest: document"))
        .startsWith("HTTP/1.1 403");
  }

  @ParameterizedTest
  @ValueSource(strings = {"status", "metrics", "", "page/live.js", "nothing"})
  void withATokenNothingIsServedWithoutIt(String route) throws IOException {
    for (String method : List.of("GET", "HEAD", "DELETE", "OPTIONS")) {
      assertThat(send(locked, method, route, "Host: localhost"))
          .startsWith("HTTP/1.1 401")
          .contains("www-authenticate: Basic realm=", "www-authenticate: Bearer realm=");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Bearer 0123456789abcdef, 200",
    "bearer  0123456789abcdef, 200",
    "Bearer 0123456789abcde, 401",
    "Bearer 0123456789abcdef0, 401",
    "Bearer 0123456789ABCDEF, 401",
    "Bearer, 401",
    "0123456789abcdef, 401",
    "Basic 0123456789abcdef, 401",
    "Basic !, 401",
    "Bearer 0123456789abcdef|Host: controller.example, 200",
    "Bearer 0123456789abcdef|Host: controller.example|Origin: http://other.example, 403"
  })
  void takesOnlyTheWholeToken(String authorization, int status) throws IOException {
    assertThat(send(locked, "GET", "status", "Authorization: " + authorization))
        .startsWith("HTTP/1.1 " + status)
        .doesNotContain("0123456789");
  }

  @ParameterizedTest
  @CsvSource({":0123456789abcdef, 200", "any:0123456789abcdef, 200", "0123456789abcdef:, 401"})
  void takesTheTokenAsAnyUsersPassword(String login, int status) throws IOException {
    String header =
        "Authorization: Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8));

    assertThat(send(locked, "GET", "metrics", header)).startsWith("HTTP/1.1 " + status);
  }

  /** Nothing is bound here. */
  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "::", "192.0.2.1"})
  void anAddressBeyondLoopbackIsNeverOpen(String host) {
    InetSocketAddress address = new InetSocketAddress(host, 8181);
    Gate gate = new Gate(address, Optional.of(Token.random()));

    assertThatThrownBy(() -> new Gate(address, Optional.empty())).hasMessageEndingWith("a token");
    assertThat(gate.check(new DefaultHttpHeaders().set("Host", "localhost")).map(Api.Reply::status))
        .contains(401);
  }

  @Test
  void idleConnectionsMakeWayForAPromptClient() throws IOException {
    List<Socket> idle = new ArrayList<>();
    try {
      while (idle.size() < SlowClients.MAX_CONNECTIONS) {
        idle.add(Http.connect(open.httpAddress()));
      }

      assertThat(send(open, "GET", "status", "Host: localhost")).startsWith("HTTP/1.1 200");
      assertThat(idle.get(0).getInputStream().read()).isEqualTo(-1);
    } finally {
      for (Socket socket : idle) {
        socket.close();
      }
    }
  }

  private static String send(EmbeddedController to, String method, String route, String headers)
      throws IOException {
    return Http.send(
        to.httpAddress(),
        String.format(
            "%s %s%s HTTP/1.1\r\n%s\r\n\r\n",
            method, Api.ROOT, route, headers.replace("|", "\r\n")));
  }

  private static EmbeddedController start(Optional<Token> token) {
    return EmbeddedController.start(
        Rig.ANY_PORT,
        Rig.ANY_PORT,
        Settings.builder().build(),
        Store.inMemory(),
        Access.of(token, Optional.empty()));
  }
}
