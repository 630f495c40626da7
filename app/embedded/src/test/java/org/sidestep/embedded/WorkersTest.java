package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.embedded.Waiting.until;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.api.HttpGuard;

class WorkersTest {
  @ParameterizedTest
  @CsvSource({"0, " + Workers.MAX_REQUESTS, HttpGuard.MAX_BODY_BYTES + ", 8"})
  void refusesABacklogUntilItIsWorkedOff(int bytes, int room) throws Exception {
    CompletableFuture<Void> release = new CompletableFuture<>();
    try (Workers workers = new Workers()) {
      for (int i = 0; i < room; i++) {
        assertThat(workers.offer(bytes, release::join)).isTrue();
      }
      assertThat(workers.offer(0, () -> {})).isFalse();

      release.complete(null);

      until(() -> workers.offer(Workers.MAX_BYTES, () -> {}));
    }
  }
}
