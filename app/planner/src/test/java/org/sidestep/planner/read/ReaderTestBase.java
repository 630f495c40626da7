package org.sidestep.planner.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.sidestep.engine.model.Network;

/** Writes a file and reads it back. */
abstract class ReaderTestBase {
  @TempDir Path directory;
  final List<String> warnings = new ArrayList<>();

  static String sample(String extension) throws IOException {
    try (InputStream in = ReaderTestBase.class.getResourceAsStream("square." + extension)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  Network read(byte[] bytes) throws IOException {
    return Topologies.read(Files.write(directory.resolve("net"), bytes), warnings::add);
  }

  /** Backquotes stand for double quotes. */
  Network read(String text) throws IOException {
    return read(text.replace('`', '"').getBytes(UTF_8));
  }

  /** A JSON topology with the nodes a, b and c. */
  static String withLinks(String links) {
    return "{`nodes`: [{`id`: `a`}, {`id`: `b`}, {`id`: `c`}],\n`links`: [" + links + "]}";
  }

  static String directed(String links) {
    return "{`directed`: true, " + withLinks(links).substring(1);
  }
}
