package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PipedReader;
import java.io.PipedWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.sidestep.engine.StoredFixtures;

class ServeTest {
  @ParameterizedTest
  @Timeout(60)
  @CsvSource({
    "--detours=often,--detours: 'often' is no detour mode",
    "--overload=high,--overload: 'high' is not a threshold",
    "--overload=80%,below the overload threshold (80%)",
    "--target-load=0,must be above 0%",
    "--poll-period=0,at least 100 ms",
    "--hold-down=1ms,at least the poll period",
    "--quiet-time=-1s,--quiet-time",
    "--detour-limit=0,from 1 to 3",
    "--admission=best,--admission: 'best' is no admission policy",
    "--primary-candidates=many,not a whole number",
    "--reroute=3,--reroute",
    "--monitoring-interval=1ms,at least 1 s",
    "--openflow-key=key.pem,TLS needs all of",
    "--token-file=no/such/token,no such file",
    "--demands=demands.csv,needs --topology"
  })
  void refusesSettingsThatMakeNoSense(String option, String cause) {
    Run.of("serve", "--openflow=0", "--http=0", option).assertRefused(cause);
  }

  static List<Path> settingsFiles() throws IOException {
    return StoredFixtures.having("sidestep.conf");
  }

  @ParameterizedTest
  @Timeout(60)
  @MethodSource("settingsFiles")
  void startsOnAnEarlierVersionsSettingsAndState(Path fixture, @TempDir Path copy)
      throws Exception {
    for (String name : fixture.toFile().list()) {
      Files.copy(fixture.resolve(name), copy.resolve(name));
    }
    Path state = Files.createDirectory(copy.resolve("state")).resolve("state.json");
    Files.move(copy.resolve("state.json"), state);
    PipedReader out = new PipedReader();
    Terminal terminal = new Terminal(new PipedWriter(out), new StringWriter(), Map.of());
    String settings = "--settings=" + copy.resolve("sidestep.conf");
    Thread serve =
        new Thread(() -> Main.run(terminal, "serve", "--openflow=0", "--http=0", settings));
    serve.start();
    try {
      String at = "--controller=" + new BufferedReader(out).readLine().replaceFirst(".*=", "");
      JsonNode stored = new ObjectMapper().readTree(fixture.resolve("answers.json").toFile());
      JsonNode served;
      do {
        served = Run.of("lsp", "list", "--json", at).json();
      } while (served.path("lsps").isEmpty());

      assertThat(served.findValues("name")).isEqualTo(stored.get("lsps").findValues("name"));
      assertThat(Run.of("status", at).out).contains("detours on-failure");
    } finally {
      serve.interrupt();
      serve.join();
    }
    assertThat(state).hasSameBinaryContentAs(fixture.resolve("state.json"));
  }

  @Test
  @Timeout(120)
  void announcesItsPortsAndStopsCleanly(@TempDir Path directory) throws Exception {
    Path state = directory.resolve("new/state");
    Path log = directory.resolve("log");
    Process serve =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "serve",
                "--openflow=127.0.0.1:0",
                "--http=0",
                "--state=" + state,
                "--detours=on-failure",
                "--topology=" + Run.topology("ring"),
                "--default-capacity=2.5 Gbps")
            .redirectError(log.toFile())
            .start();
    try {
      String line =
          new BufferedReader(new InputStreamReader(serve.getInputStream(), UTF_8)).readLine();
      assertThat(line).matches("listening openflow=127.0.0.1:[1-9]\\d* http=127.0.0.1:[1-9]\\d*");
      assertThat(Run.of("status", "--controller", line.replaceFirst(".*=", "")).out)
          .contains("No switch is connected", "detours on-failure");
      Run.of("serve", "--openflow=0", "--http=0", "--state=" + state)
          .assertRefused("another controller is using");
      serve.destroy();
      assertThat(serve.waitFor()).isZero();
      assertThat(Files.readString(log)).contains("stopped").doesNotContain("Exception", "SLF4J");
    } finally {
      serve.destroyForcibly();
    }
  }
}
