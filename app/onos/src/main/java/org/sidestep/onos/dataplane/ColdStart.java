package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.Optional;
import org.sidestep.engine.discovery.Observation;

/**
 * Tells when ONOS has finished taking in a network that connects all at once. Rules for the part
 * that it has found so far would soon be replaced, and the work on them would delay the rest.
 */
final class ColdStart {
  private static final Duration PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST = Duration.ofSeconds(15);

  private Optional<Duration> firstAt = Optional.empty();
  private Duration lastAt = Duration.ZERO;
  private int most;
  private boolean over;

  /** Once it has said no, it always does: no change to a known network is ever held back. */
  boolean isUnderWay(Observation seen, Duration now) {
    int size = seen.switches().size() + seen.adjacencies().size();
    if (size > most && !seen.switches().isEmpty()) {
      most = size;
      lastAt = now;
      firstAt = firstAt.or(() -> Optional.of(now));
    }
    // The switches of a network that was there from the start may need the controller at once.
    over |=
        firstAt
            .filter(
                first ->
                    first.isZero()
                        || now.compareTo(lastAt.plus(PAUSE)) >= 0
                        || now.compareTo(first.plus(LONGEST)) >= 0)
            .isPresent();
    return !over;
  }
}
