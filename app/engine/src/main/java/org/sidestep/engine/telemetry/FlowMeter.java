package org.sidestep.engine.telemetry;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.rules.FlowKey;

/**
 * The rates of the flows in one table. A switch may update flow counters only a few times a second,
 * so a sample counts only if one of them has moved, and rates span several such samples.
 */
public final class FlowMeter {
  /** The longest time that a rate spans. */
  public static final Duration WINDOW = Duration.ofSeconds(3);

  private static final Duration SHORTEST = Duration.ofMillis(750);

  /** Counters that stand still for this long are idle rather than late. */
  private static final Duration IDLE = Duration.ofSeconds(1);

  private final Deque<FlowCounters> samples = new ArrayDeque<>();

  private @Nullable FlowCounters reference;

  public void add(FlowCounters sample) {
    FlowCounters last = reference;
    if (last == null || span(last, sample).isNegative()) {
      samples.clear();
      reference = sample;
      return;
    }
    boolean moved =
        sample.bytes().entrySet().stream()
            .anyMatch(
                flow -> !flow.getValue().equals(last.bytes().getOrDefault(flow.getKey(), 0L)));
    if (!moved && span(last, sample).compareTo(IDLE) < 0) {
      return;
    }
    reference = sample;
    samples.add(sample);
    while (samples.size() > 2 && span(samples.getFirst(), sample).compareTo(WINDOW) > 0) {
      samples.removeFirst();
    }
  }

  /**
   * In bit/s, over at most the last {@code within}. Unknown unless the flow has been counting,
   * without a reset, for long enough in that time.
   */
  public Optional<Double> rate(FlowKey flow, Duration within) {
    FlowCounters last = samples.peekLast();
    Long end = last == null ? null : last.bytes().get(flow);
    if (last == null || end == null) {
      return Optional.empty();
    }
    FlowCounters first = last;
    long start = end;
    for (Iterator<FlowCounters> older = samples.descendingIterator(); older.hasNext(); ) {
      FlowCounters sample = older.next();
      Long bytes = sample.bytes().get(flow);
      if (bytes == null || bytes > start || span(sample, last).compareTo(within) > 0) {
        break;
      }
      first = sample;
      start = bytes;
    }
    Duration span = span(first, last);
    return span.compareTo(SHORTEST) < 0
        ? Optional.empty()
        : Optional.of((double) (end - start) * Byte.SIZE / Durations.seconds(span));
  }

  private static Duration span(FlowCounters from, FlowCounters to) {
    return to.time().minus(from.time());
  }
}
