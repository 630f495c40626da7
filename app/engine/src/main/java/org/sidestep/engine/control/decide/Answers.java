package org.sidestep.engine.control.decide;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The operator's changes that wait to hear whether the switches have them. For the control thread.
 */
final class Answers {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Map<CompletableFuture<Boolean>, Duration> deadlines = new HashMap<>();
  private Duration now = Duration.ZERO;

  void await(CompletableFuture<Boolean> answer) {
    deadlines.put(answer, now.plus(PATIENCE));
  }

  /**
   * Answers all if the switches have what is wanted, and else those that have waited long enough.
   */
  void give(boolean installed, Duration time) {
    now = time;
    deadlines
        .entrySet()
        .removeIf(
            waiting -> {
              boolean over = installed || now.compareTo(waiting.getValue()) >= 0;
              if (over) {
                waiting.getKey().complete(installed);
              }
              return over;
            });
  }
}
