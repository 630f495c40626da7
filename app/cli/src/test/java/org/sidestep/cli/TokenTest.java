package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.embedded.Access;
import org.sidestep.embedded.EmbeddedController;
import org.sidestep.embedded.Token;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.store.Store;

@Timeout(60)
class TokenTest {
  private static final String SECRET = "a-secret/of+enough_length==";

  private final Terminal terminal = new Terminal(new StringWriter(), new StringWriter(), Map.of());

  @TempDir Path directory;

  @Test
  void commandsPresentItFromAFileOrTheEnvironment() throws IOException {
    Path file =
        Files.writeString(directory.resolve("t"), SECRET + " \r\n", StandardCharsets.UTF_16);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
    InetSocketAddress any = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    Access access = Access.of(Optional.of(Token.of(SECRET)), Optional.empty());
    try (EmbeddedController controller =
        EmbeddedController.start(any, any, Settings.builder().build(), Store.inMemory(), access)) {
      String at = "--controller=" + Addresses.format(controller.httpAddress());
      Map<String, String> right = Map.of("SIDESTEP_TOKEN", SECRET, "SIDESTEP_USER", "onos");
      Map<String, String> wrong = Map.of("SIDESTEP_TOKEN", "x" + SECRET);

      Run fromFile = new Run(wrong, "status", at, "--token-file=" + file);

      assertThat(fromFile.status).isZero();
      assertThat(fromFile.err).contains("every user may read this secret");
      assertThat(new Run(right, "status", at).status).isZero();
      new Run(wrong, "status", at).assertRefused("refused the token");
      Run.of("status", at).assertRefused("give --token-file, or set SIDESTEP_TOKEN");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "secret, 16 to 1024 characters",
    "'secretsecretsecret\nsecretsecretsecret', one word",
    "TOKEN=secretsecretsecret, one word",
    "secretsecretsecreté, one word"
  })
  void aBadTokenStopsServeAndIsNotShown(String text, String cause) throws IOException {
    Path file = Files.writeString(directory.resolve("t"), text);

    Run fromFile = Run.of("serve", "--openflow=0", "--http=0", "--token-file=" + file);
    Run fromVariable = new Run(Map.of("SIDESTEP_TOKEN", text), "serve", "--openflow=0", "--http=0");

    fromFile.assertRefused(file + ": ");
    fromVariable.assertRefused("SIDESTEP_TOKEN: ");
    assertThat(fromFile.err).contains(cause).doesNotContain("secret");
    assertThat(fromVariable.err).contains(cause).doesNotContain("secret");
  }

  @Test
  void aGeneratedTokenStaysWithTheState() throws IOException {
    String first;
    try (OwnToken own = OwnToken.keptIn(directory, terminal)) {
      first = own.token().text();
      assertPrivate(own);
    }

    try (OwnToken own = OwnToken.keptIn(directory, terminal)) {
      assertThat(own.token().text()).isEqualTo(first);
    }
    assertThat(directory.toFile().list()).containsExactly("token");
  }

  @Test
  void withoutStateItServesOneRun() throws IOException {
    Path file;
    try (OwnToken own = OwnToken.keptIn(null, terminal);
        OwnToken other = OwnToken.keptIn(null, terminal)) {
      file = own.file();
      assertPrivate(own);
      assertThat(own.token().text()).hasSize(64).isNotEqualTo(other.token().text());
    }

    assertThat(file).doesNotExist();
  }

  private static void assertPrivate(OwnToken own) throws IOException {
    assertThat(own.file()).hasContent(own.token().text());
    assertThat(Files.getPosixFilePermissions(own.file()))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }
}
