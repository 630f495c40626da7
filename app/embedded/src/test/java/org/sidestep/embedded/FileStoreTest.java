package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.UncertainWriteException;

class FileStoreTest {
  @TempDir Path directory;

  private Path storeOneRecord() throws IOException {
    try (FileStore store = FileStore.open(directory)) {
      store.write(Map.of("a", "6000000"), Set.of());
    }
    return directory.resolve("state.json");
  }

  @Test
  void recordsOutliveTheStore() throws IOException {
    Path nested = directory.resolve("new/state");
    try (FileStore store = FileStore.open(nested)) {
      store.write(Map.of("a", "1", "../São Paulo", "{\"x\":\n2}"), Set.of());
      store.write(Map.of("b", ""), Set.of("a", "unknown"));
    }
    Files.writeString(nested.resolve("state.json.new"), "cut short by a crash");

    try (FileStore store = FileStore.open(nested)) {
      assertThat(store.load()).isEqualTo(Map.of("b", "", "../São Paulo", "{\"x\":\n2}"));
    }
    assertThat(nested.toFile().list()).containsExactlyInAnyOrder("lock", "state.json");
  }

  @Test
  void aDirectoryServesOneController() throws IOException {
    FileStore first = FileStore.open(directory);
    assertThatThrownBy(() -> FileStore.open(directory.resolve(".")))
        .hasMessageStartingWith("another controller is using");

    first.close();

    assertThatThrownBy(() -> first.write(Map.of("a", "1"), Set.of()))
        .isInstanceOf(IOException.class);
    FileStore.open(directory).close();
  }

  @ParameterizedTest
  @CsvSource({
    "'(?s).*', '', no format version",
    "'(?s)records.*', '', not whole JSON",
    "'}$', '}}', not whole JSON",
    "6000000, 7000000, checksum",
    "records, recordz, checksum",
    "': 1,', ': 2,', format version 2"
  })
  void damagedStateIsReportedAndKept(String pattern, String replacement, String cause)
      throws IOException {
    Path file = storeOneRecord();
    String damaged = Files.readString(file).replaceFirst(pattern, replacement);
    Files.writeString(file, damaged);

    for (int attempt = 0; attempt < 2; attempt++) {
      assertThatThrownBy(() -> FileStore.open(directory))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("state.json", cause);
    }
    assertThat(file).hasContent(damaged);
  }

  @ParameterizedTest
  @CsvSource({"1, false", "2, true"})
  void aWriteThatCannotBeFlushedIsUncertainUntilItsUndoingHasBeen(int failures, boolean uncertain)
      throws IOException {
    storeOneRecord();
    AtomicInteger flushes = new AtomicInteger();
    FileStore.Flush failing =
        path -> {
          if (flushes.incrementAndGet() <= failures) {
            throw new IOException("I/O error");
          }
        };
    try (FileStore store = FileStore.open(directory, failing)) {
      assertThatThrownBy(() -> store.write(Map.of("b", "2"), Set.of("a")))
          .hasMessageStartingWith("cannot flush")
          .matches(thrown -> (thrown instanceof UncertainWriteException) == uncertain);

      assertThat(store.load()).containsOnlyKeys("a");
      assertThat(flushes).hasValue(failures + 1);
    }
    try (FileStore store = FileStore.open(directory)) {
      assertThat(store.load()).containsOnlyKeys("a");
    }
  }

  @Test
  void aFailedWriteChangesNothing() throws IOException {
    storeOneRecord();
    try (FileStore store = FileStore.open(directory)) {
      Files.createDirectory(directory.resolve("state.json.new"));

      assertThatThrownBy(() -> store.write(Map.of("b", "2"), Set.of("a")))
          .hasMessageStartingWith("cannot write");

      store.write(Map.of("c", "3"), Set.of());
    }
    try (FileStore store = FileStore.open(directory)) {
      assertThat(store.load()).containsOnlyKeys("a", "c");
    }
  }
}
