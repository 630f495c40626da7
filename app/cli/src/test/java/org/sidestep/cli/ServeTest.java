package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
