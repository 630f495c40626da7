package org.sidestep.engine.control;

import static com.google.common.collect.ImmutableSortedMap.toImmutableSortedMap;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.Comparator;
import java.util.stream.LongStream;

/** How long something took, over all the times that it happened. */
@AutoValue
public abstract class Histogram {
  /** For each of some bounds, how many times were no longer. */
  public abstract ImmutableSortedMap<Duration, Long> atMost();

  public abstract long count();

  public abstract Duration sum();

  static Histogram empty() {
    return new AutoValue_Histogram(
        LongStream.of(10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000, 60_000)
            .mapToObj(Duration::ofMillis)
            .collect(toImmutableSortedMap(Comparator.naturalOrder(), bound -> bound, bound -> 0L)),
        0,
        Duration.ZERO);
  }

  final Histogram with(Duration time) {
    return new AutoValue_Histogram(
        ImmutableSortedMap.copyOfSorted(
            Maps.transformEntries(
                atMost(), (bound, count) -> time.compareTo(bound) <= 0 ? count + 1 : count)),
        count() + 1,
        sum().plus(time));
  }
}
