package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.sidestep.engine.control.Failures;
import org.sidestep.openflow.SwitchException;

/** Waiting in short slices, so that time spent with the process frozen does not count. */
final class Waits {
  static final Duration SLICE = Duration.ofMillis(50);

  private static final Duration ANSWER = Duration.ofSeconds(10);

  private Waits() {}

  /** The answer of a switch. It gives up as soon as the switch has gone. */
  static <T> T answer(CompletableFuture<T> answer, Connection connection) {
    for (long left = ANSWER.dividedBy(SLICE); left > 0; left--) {
      try {
        return answer.get(SLICE.toMillis(), TimeUnit.MILLISECONDS);
      } catch (TimeoutException e) {
        connection.requireOpen();
      } catch (ExecutionException e) {
        throw new SwitchException(Failures.describe(e), e);
      } catch (InterruptedException e) {
        throw interrupted(e);
      }
    }
    throw new SwitchException("no answer in " + ANSWER.toSeconds() + " s");
  }

  static void pause(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  static SwitchException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new SwitchException("Sidestep is stopping", cause);
  }
}
