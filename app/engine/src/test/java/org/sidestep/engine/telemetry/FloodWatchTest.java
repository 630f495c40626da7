package org.sidestep.engine.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

class FloodWatchTest {
  private final FloodWatch watch = new FloodWatch();

  @Test
  void aPortIsOverItsLimitForAsLongAsItsFloodLasts() {
    assertThat(read(0, 900_000)).isEmpty();
    assertThat(read(2, 910_000)).hasValue(5000);
    assertThat(read(4, 914_200)).hasValue(2100);
    assertThat(read(6, 914_300)).isEmpty();
  }

  @Test
  void aCounterThatIsLateDoesNotPutAPortOverItsLimit() {
    for (int round = 0; round < 20; round++) {
      double countedUntil = 2 * round + (round % 2 == 0 ? 0 : 0.5);
      assertThat(read(2 * round, Math.round(1950 * countedUntil))).isEmpty();
    }
  }

  @Test
  void aSlightExcessShowsOnceItHasAddedUp() {
    read(0, 0);

    assertThat(read(2, 4500)).isEmpty();
    assertThat(read(4, 9000)).isEmpty();
    assertThat(read(6, 13_500)).hasValue(2250);
  }

  @Test
  void aResetCounterIsNoFlood() {
    read(0, 0);
    read(2, 50_000);

    assertThat(read(4, 10)).isEmpty();
  }

  private OptionalDouble read(int second, long packets) {
    watch.add(Duration.ofSeconds(second), packets, 2000);
    return watch.excessiveRate();
  }
}
