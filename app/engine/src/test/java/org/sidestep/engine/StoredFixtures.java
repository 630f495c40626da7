package org.sidestep.engine;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.sidestep.engine.store.Records;

/** What each version of Sidestep stored. The README beside the files says how to add one. */
public final class StoredFixtures {
  public static final Path ROOT =
      Path.of(System.getProperty("sidestep.root"), "app/engine/src/test/resources/stored");

  private StoredFixtures() {}

  /** The directories that have this file, oldest first. */
  public static List<Path> having(String file) throws IOException {
    try (Stream<Path> all = Files.list(ROOT)) {
      List<Path> found =
          all.filter(directory -> Files.exists(directory.resolve(file)))
              .sorted(Comparator.comparing(path -> Integer.valueOf(path.getFileName().toString())))
              .collect(toImmutableList());
      assertThat(found).as("fixtures with " + file).isNotEmpty();
      return found;
    }
  }

  public static Map<String, String> records(Path directory) throws IOException {
    return Records.decode(Files.readAllBytes(directory.resolve("state.json")));
  }
}
