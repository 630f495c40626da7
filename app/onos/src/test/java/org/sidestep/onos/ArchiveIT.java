package org.sidestep.onos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Version;
import org.osgi.framework.VersionRange;
import org.sidestep.api.Api;
import org.sidestep.onos.shell.SidestepStatus;

/** What would keep the packed app from starting in a stock ONOS 2.7.0. */
class ArchiveIT {
  private static final int JAVA_11 = 55;
  private static final Pattern IMPORT =
      Pattern.compile("([\\w.]+)(?:;version=\"([^\"]+)\")?(?:,|$)");

  private final Map<String, byte[]> archive =
      unzip(Files.readAllBytes(Path.of(System.getProperty("sidestep.oar"))));
  private final Map<String, byte[]> bundle =
      unzip(
          Iterables.getOnlyElement(
              Maps.filterKeys(archive, name -> name.endsWith(".jar")).values()));
  private final Attributes headers =
      new Manifest(new ByteArrayInputStream(bundle.get("META-INF/MANIFEST.MF")))
          .getMainAttributes();

  ArchiveIT() throws IOException {}

  @Test
  void importsOnlyWhatOnosExports() throws Exception {
    Map<String, Version> exports = new HashMap<>();
    for (String line :
        Files.readAllLines(Path.of(getClass().getResource("/onos-2.7.0-exports.txt").toURI()))) {
      if (!line.startsWith("#")) {
        List<String> words = Splitter.on(' ').splitToList(line);
        exports.put(words.get(0), new Version(words.get(1)));
      }
    }
    String imports = headers.getValue("Import-Package");

    assertThat(IMPORT.matcher(imports).replaceAll("")).as("clauses of another form").isEmpty();
    assertThat(IMPORT.matcher(imports).results())
        .isNotEmpty()
        .allSatisfy(
            clause -> {
              VersionRange range = new VersionRange(Objects.toString(clause.group(2), "0"));
              assertThat(exports.get(clause.group(1)))
                  .as(clause.group())
                  .isNotNull()
                  .matches(range::includes);
            });
  }

  @Test
  void holdsTheEngineWithItsGraphLibraryAndNothingElseForJava11() {
    assertThat(bundle)
        .containsKeys(
            "org/sidestep/engine/control/Controller.class",
            "org/sidestep/openflow/RuleCodec.class",
            "org/sidestep/onos/Sidestep.cfgdef");
    assertThat(Maps.filterKeys(bundle, name -> name.endsWith(".class")))
        .allSatisfy(
            (name, bytes) -> {
              assertThat(name).matches("org/(sidestep|jgrapht|jheaps)/.*");
              assertThat((int) bytes[7]).as(name).isLessThanOrEqualTo(JAVA_11);
            });
  }

  @Test
  void declaresItsNeedsItsCommandsAndItsApi() {
    assertThat(new String(archive.get("app.xml"), UTF_8))
        .contains("name=\"org.sidestep\"", "apps=\"org.onosproject.openflow\"")
        .doesNotContain("${");
    assertThat(headers.getValue("Web-ContextPath") + "/").isEqualTo(Api.ROOT);
    assertThat(headers.getValue("Karaf-Commands")).isEqualTo(SidestepStatus.class.getPackageName());
    // Without this method, ONOS restarts the component each time that it hands over its properties.
    assertThat(new String(bundle.get(headers.getValue("Service-Component")), UTF_8))
        .contains("modified=");
  }

  private static Map<String, byte[]> unzip(byte[] zip) throws IOException {
    Map<String, byte[]> files = new HashMap<>();
    try (ZipInputStream entries = new ZipInputStream(new ByteArrayInputStream(zip))) {
      for (ZipEntry entry = entries.getNextEntry(); entry != null; entry = entries.getNextEntry()) {
        files.put(entry.getName(), entries.readAllBytes());
      }
    }
    return files;
  }
}
