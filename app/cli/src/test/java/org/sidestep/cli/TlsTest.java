package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.embedded.Access;
import org.sidestep.embedded.EmbeddedController;
import org.sidestep.embedded.Tls;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.store.Store;

/** The OpenFlow listener with keys that OpenSSL makes for this run. */
@Timeout(60)
class TlsTest {
  private static final int OPENFLOW_13 = 4;
  private static final String MAKE_KEYS =
      String.join(
          "\n",
          "set -e",
          "ec() { openssl ecparam -name prime256v1 -genkey -out $1.key; }",
          "own() { openssl req -x509 -key $1.key -subj /CN=$2 -out $1.crt; }",
          "sign() {",
          "  openssl req -new -key $1.key -subj /CN=$1 |",
          "    openssl x509 -req -CA $2.crt -CAkey $2.key -set_serial 1 -text -out $1.crt \"${@:3}\"",
          "}",
          "ec ca; own ca ca; ec forger; own forger ca",
          "ec middle; sign middle ca -extfile <(echo basicConstraints=CA:true)",
          "ec switch; sign switch ca; ec foreign; sign foreign forger",
          "ec branch; sign branch middle; cat middle.crt >>branch.crt",
          "ec old; sign old ca -days -1",
          "ec ec; sign ec ca; cat ec.key ec.crt >both.pem",
          "openssl genpkey -algorithm RSA -out rsa.key; sign rsa ca",
          "openssl pkey -in rsa.key -traditional -out pkcs1.key",
          "openssl pkey -in ec.key -aes128 -passout pass:word -out locked.key",
          "openssl pkey -in rsa.key -traditional -aes128 -passout pass:word -out locked1.key",
          "openssl x509 -in ec.crt -outform DER -out ec.der",
          "head -n 3 rsa.key >short.key; sed 3d rsa.key >holed.key; sed 3d ca.crt >holed.crt",
          "tr '\\n' ' ' <pkcs1.key >line.key; sed 's/^/  /' rsa.crt >indented.crt",
          "openssl pkey -in ec.key -out ec8.key; openssl x509 -in ec.crt -trustout -out trusted.crt",
          "tr -d = <ec.key >unpadded.key; tr -d = <ec.crt >unpadded.crt",
          "sed '2s/^./!/' rsa.key >marred.key; sed 3d pkcs1.key >holed1.key",
          "sed '2,${/-----/!d}' pkcs1.key >empty.key",
          "cat ec.key rsa.key >two.key");

  @TempDir static Path directory;

  @BeforeAll
  static void makeKeys() throws Exception {
    assumeTrue(
        bash("command -v openssl") == 0 || "true".equals(System.getenv("CI")),
        "there is no openssl");
    assertThat(bash(MAKE_KEYS)).as(Files.readString(directory.resolve("log"))).isZero();
    Files.writeString(
        directory.resolve("windows.key"),
        Files.readString(directory.resolve("ec.key")).replace("\n", " \r\n"),
        StandardCharsets.UTF_16);
  }

  @ParameterizedTest
  @CsvSource({
    "ec.key, ec.crt, switch",
    "rsa.key, rsa.crt, switch",
    "pkcs1.key, rsa.crt, branch",
    "both.pem, both.pem, switch",
    "windows.key, ec.crt, switch",
    "line.key, indented.crt, switch",
    "ec8.key, trusted.crt, switch",
    "unpadded.key, unpadded.crt, switch",
    "branch.key, branch.crt, switch"
  })
  void greetsASwitchThatTheAuthorityVouchesFor(String key, String certificate, String client)
      throws Exception {
    try (EmbeddedController controller = start(key, certificate)) {
      assertThat(firstByte(controller, client)).isEqualTo(OPENFLOW_13);
    }
  }

  @Test
  void saysNothingToAnyOtherPeer() throws Exception {
    try (EmbeddedController controller = start("ec.key", "ec.crt")) {
      for (String client : List.of("foreign", "old", "")) {
        assertThatThrownBy(() -> firstByte(controller, client))
            .as(client)
            .isInstanceOfAny(SSLException.class, SocketException.class);
      }
      InetSocketAddress address = controller.openflowAddress();
      try (Socket plain = new Socket(address.getAddress(), address.getPort())) {
        plain.getOutputStream().write(new byte[] {OPENFLOW_13, 0, 0, 8, 0, 0, 0, 1});
        InputStream answer = plain.getInputStream();
        assertThat(answer.read()).isNotEqualTo(OPENFLOW_13);
        answer.readAllBytes();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "none.key | ec.crt | ca.crt | none.key: no such file",
        "ec.crt | ec.crt | ca.crt | no 'BEGIN PRIVATE KEY' of PEM, only 'BEGIN CERTIFICATE'",
        "ec.key | ec.crt | ca.key | ca.key: there is no 'BEGIN CERTIFICATE'",
        "switch.key | ec.crt | ca.crt | switch.key: line 4, column 1: this key is not that of",
        "rsa.key | ec.crt | ca.crt | not that of the certificate",
        "locked.key | ec.crt | ca.crt | the key is encrypted",
        "locked1.key | rsa.crt | ca.crt | the key is encrypted",
        "short.key | rsa.crt | ca.crt | the file ends before 'END PRIVATE KEY'",
        "holed.key | rsa.crt | ca.crt | this key is damaged",
        "holed1.key | rsa.crt | ca.crt | this key is damaged",
        "empty.key | rsa.crt | ca.crt | this key is damaged",
        "marred.key | rsa.crt | ca.crt | what follows 'BEGIN PRIVATE KEY' is not Base64",
        "two.key | ec.crt | ca.crt | a second private key",
        "ec.key | ec.crt | holed.crt | holed.crt: line 1, column 1: this certificate is damaged",
        "ec.key | ec.der | ca.crt | ec.der: "
      })
  void namesTheFileThatIsWrong(String key, String certificate, String ca, String cause) {
    Run.of(
            "serve",
            "--openflow=0",
            "--http=0",
            "--openflow-key=" + directory.resolve(key),
            "--openflow-cert=" + directory.resolve(certificate),
            "--openflow-ca=" + directory.resolve(ca))
        .assertRefused(cause);
  }

  @Test
  void warnsOfACertificateThatHasExpired() {
    StringBuilder warnings = new StringBuilder();

    PemFiles.certificates(directory.resolve("old.crt"), warnings::append);

    assertThat(warnings).contains("old.crt: a certificate is valid only from");
  }

  private static int bash(String script) throws IOException, InterruptedException {
    return new ProcessBuilder("bash", "-c", "umask 077; " + script)
        .directory(directory.toFile())
        .redirectErrorStream(true)
        .redirectOutput(directory.resolve("log").toFile())
        .start()
        .waitFor();
  }

  private static List<X509Certificate> certificates(String name) {
    return PemFiles.certificates(directory.resolve(name), warning -> {});
  }

  private static EmbeddedController start(String key, String certificate) {
    List<X509Certificate> chain = certificates(certificate);
    Tls tls =
        Tls.of(
            PemFiles.key(directory.resolve(key), chain.get(0), warning -> {}),
            chain,
            certificates("ca.crt"));
    InetSocketAddress any = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    return EmbeddedController.start(
        any,
        any,
        Settings.builder().build(),
        Store.inMemory(),
        Access.of(Optional.empty(), Optional.of(tls)));
  }

  /** Connects as a switch that trusts the authority. With an empty name it shows no certificate. */
  private static int firstByte(EmbeddedController controller, String name) throws Exception {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null);
    store.setCertificateEntry("ca", certificates("ca.crt").get(0));
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    if (!name.isEmpty()) {
      List<X509Certificate> chain = certificates(name + ".crt");
      store.setKeyEntry(
          name,
          PemFiles.key(directory.resolve(name + ".key"), chain.get(0), warning -> {}),
          new char[0],
          chain.toArray(new X509Certificate[0]));
    }
    KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store, new char[0]);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    InetSocketAddress address = controller.openflowAddress();
    try (Socket socket =
        context.getSocketFactory().createSocket(address.getAddress(), address.getPort())) {
      return socket.getInputStream().read();
    }
  }
}
