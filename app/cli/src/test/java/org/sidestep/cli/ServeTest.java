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

class ServeTest {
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
                "--topology=" + Run.topology("ring"),
                "--default-capacity=2.5 Gbps")
            .redirectError(log.toFile())
            .start();
    try {
      String line =
          new BufferedReader(new InputStreamReader(serve.getInputStream(), UTF_8)).readLine();
      assertThat(line).matches("listening openflow=127.0.0.1:[1-9]\\d* http=127.0.0.1:[1-9]\\d*");
      assertThat(Run.of("status", "--controller", line.replaceFirst(".*=", "")).out)
          .contains("No switch is connected");
      assertThat(state).isEmptyDirectory();
      serve.destroy();
      assertThat(serve.waitFor()).isZero();
      assertThat(Files.readString(log)).contains("stopped").doesNotContain("Exception", "SLF4J");
    } finally {
      serve.destroyForcibly();
    }
  }
}
