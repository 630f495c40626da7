package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shell launcher, in a small project of its own with stand-ins for Maven and Java. */
class LauncherTest {
  @TempDir Path directory;
  private Path root;
  private Path source;

  @BeforeEach
  void makeProject() throws IOException {
    root = directory.toRealPath().resolve("a project");
    write(root.resolve("pom.xml"), "");
    for (String module : List.of("engine", "planner", "openflow", "embedded", "cli")) {
      write(root.resolve("app/" + module + "/pom.xml"), "");
      source = write(root.resolve("app/" + module + "/src/main/Source"), "first");
    }
    Files.copy(
        Run.ROOT.resolve("sidestep"), root.resolve("sidestep"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(directory.resolve("link"), Path.of("a project/sidestep"));
    script("java", "printf '%s\\n' \"$@\"");
    script(
        "mvn",
        "echo built | tee -a builds; mkdir -p app/cli/target; cat app/cli/src/main/Source >app/cli/target/sidestep.jar");
  }

  private static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  private void script(String name, String body) throws IOException {
    write(directory.resolve("bin/" + name), "#!/bin/sh\n" + body + "\n")
        .toFile()
        .setExecutable(true);
  }

  private Process launch() throws IOException {
    ProcessBuilder launcher =
        new ProcessBuilder(directory.resolve("link").toString(), "plan", "a b");
    launcher.environment().put("PATH", directory.resolve("bin") + ":" + System.getenv("PATH"));
    launcher.environment().put("JAVA_HOME", directory.toString());
    launcher.environment().put("SIDESTEP_JAVA_OPTS", "-Xmx1g -Da=*");
    return launcher.start();
  }

  @Test
  void buildsOnceAndPassesEverythingOn() throws Exception {
    for (Process process : List.of(launch(), launch(), launch())) {
      assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
          .endsWith("-Xmx1g\n-Da=*\n-jar\n" + root + "/target/launcher/sidestep.jar\nplan\na b\n")
          .doesNotContain("built");
      assertThat(process.waitFor()).isZero();
    }
    assertThat(root.resolve("builds")).hasContent("built");
  }

  @Test
  void aRebuildLeavesAnOpenJarAlone() throws Exception {
    assertThat(launch().waitFor()).isZero();
    Path jar = root.resolve("target/launcher/sidestep.jar");
    try (InputStream running = Files.newInputStream(jar)) {
      write(source, "second");
      assertThat(launch().waitFor()).isZero();
      assertThat(jar).hasContent("second");
      assertThat(running).hasContent("first");
    }
  }

  @Test
  void aFailedBuildNeverRunsTheOldJar() throws Exception {
    assertThat(launch().waitFor()).isZero();
    Files.delete(source);
    for (int attempt = 0; attempt < 2; attempt++) {
      Process process = launch();
      assertThat(process.getInputStream()).isEmpty();
      assertThat(new String(process.getErrorStream().readAllBytes(), UTF_8))
          .endsWith("sidestep: the build failed\n");
      assertThat(process.waitFor()).isEqualTo(2);
    }
  }
}
