package org.sidestep.api.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import com.google.common.io.Files;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Optional;

/** The markup, styles and scripts of the page and the report, as the jar holds them. */
final class PageFiles {
  static final String LIBRARY = "d3.js";

  private static final String WEBJAR = "/META-INF/resources/webjars/d3/7.9.0/";
  private static final ImmutableMap<String, String> TYPES =
      ImmutableMap.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private PageFiles() {}

  /** Takes any name that a client may ask for. */
  static Optional<Document> find(String name) {
    String type = TYPES.get(Files.getFileExtension(name));
    if (type == null || !name.matches("[a-z0-9-]+\\.[a-z]+")) {
      return Optional.empty();
    }
    Optional<String> text = name.equals(LIBRARY) ? Optional.of(library()) : read("page/" + name);
    return text.map(body -> Document.of(type, body));
  }

  static String text(String name) {
    return find(name).orElseThrow(() -> missing(name)).body();
  }

  /** Its licence asks to go with every copy. */
  private static String library() {
    return "/*\n" + fromWebJar("LICENSE") + "*/\n" + fromWebJar("dist/d3.min.js");
  }

  private static String fromWebJar(String path) {
    return read(WEBJAR + path).orElseThrow(() -> missing(WEBJAR + path));
  }

  private static Optional<String> read(String path) {
    try (InputStream bytes = PageFiles.class.getResourceAsStream(path)) {
      return bytes == null
          ? Optional.empty()
          : Optional.of(new String(bytes.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static IllegalStateException missing(String name) {
    return new IllegalStateException("this build lacks " + name);
  }
}
