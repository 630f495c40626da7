package org.sidestep.engine.discovery;

import com.google.common.collect.ImmutableSet;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Flap damping. A link that fails for the third time within a minute must stay up for a hold before
 * it is trusted again. Each further failure in that minute doubles the hold, up to three times.
 */
final class Flaps {
  private static final Duration WINDOW = Duration.ofMinutes(1);
  private static final int TOLERATED = 2;
  private static final int MAX_DOUBLINGS = 3;

  private final Map<LldpAdjacency, History> histories = new HashMap<>();
  private Optional<Duration> nextRelease = Optional.empty();

  /** Takes each known cable's fault, and returns the cables that are up but not trusted yet. */
  ImmutableSet<LldpAdjacency> update(
      Map<LldpAdjacency, Optional<String>> faults, Duration now, Duration hold) {
    histories.keySet().retainAll(faults.keySet());
    Map<LldpAdjacency, Duration> releases = new HashMap<>();
    faults.forEach(
        (cable, fault) ->
            histories
                .computeIfAbsent(cable, key -> new History())
                .follow(fault.isEmpty(), now, hold)
                .ifPresent(release -> releases.put(cable, release)));
    nextRelease = releases.values().stream().min(Comparator.naturalOrder());
    return ImmutableSet.copyOf(releases.keySet());
  }

  /** Whether a hold has run out since the last update. */
  boolean isDue(Duration now) {
    return nextRelease.filter(release -> now.compareTo(release) >= 0).isPresent();
  }

  private static final class History {
    private final Deque<Duration> failures = new ArrayDeque<>(0);
    private Optional<Duration> upSince = Optional.empty();
    private int holds;

    /** Returns the end of the hold, while there is one. */
    Optional<Duration> follow(boolean up, Duration now, Duration hold) {
      if (!up && upSince.isPresent()) {
        failures.add(now);
        while (failures.size() > TOLERATED + 1 + MAX_DOUBLINGS
            || now.compareTo(failures.element().plus(WINDOW)) > 0) {
          failures.remove();
        }
        holds =
            Math.max(
                holds, failures.size() > TOLERATED ? 1 << (failures.size() - TOLERATED - 1) : 0);
      }
      upSince = up ? upSince.or(() -> Optional.of(now)) : Optional.empty();
      Optional<Duration> release =
          upSince
              .map(since -> since.plus(hold.multipliedBy(holds)))
              .filter(end -> now.compareTo(end) < 0);
      if (up && release.isEmpty()) {
        holds = 0;
      }
      return release;
    }
  }
}
