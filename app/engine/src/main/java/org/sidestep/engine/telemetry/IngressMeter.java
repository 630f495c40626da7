package org.sidestep.engine.telemetry;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Maps;
import com.google.common.primitives.Doubles;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.rules.FlowKey;

/**
 * The mean rates of the flows that share out what a switch's edge ports receive. An interval in
 * which a counter was reset is left out, but not two in a row, so that churn cannot freeze the
 * rates.
 *
 * <p>Open vSwitch updates flow counters twice a second, which could put a ten-second mean out by
 * 5%. Port counters are fresh, so the rates are scaled, within that margin, to add up to theirs.
 */
public final class IngressMeter {
  /** The time that a mean spans, once that much has been counted. */
  public static final Duration WINDOW = Duration.ofSeconds(10);

  /** How old a flow counter may be when it is read. */
  static final double LAG_SECONDS = 0.6;

  private static final double SHORTEST_SECONDS = 1.5;

  private final int table;
  private final Deque<Interval> intervals = new ArrayDeque<>();
  private boolean skipped;
  private @Nullable FlowCounters last;
  private Optional<PortCounters> lastPorts = Optional.empty();

  /** Takes the table in which each received packet meets one flow. Samples may hold others too. */
  public IngressMeter(int table) {
    this.table = table;
  }

  /** Takes a sample, with the latest one of the ports if there is any. */
  public void add(FlowCounters sample, Optional<PortCounters> ports, Set<Integer> edgePorts) {
    if (last != null && sample.time().equals(last.time())) {
      return;
    }
    skipped =
        last != null
            && (sample.time().compareTo(last.time()) < 0 || (!skipped && hasReset(last, sample)));
    if (last != null && !skipped) {
      intervals.add(
          new Interval(
              last,
              sample,
              lastPorts.flatMap(from -> ports.flatMap(to -> received(from, to, edgePorts)))));
      // Half a second over, so that a late sample does not shorten the window.
      while (intervals.size() > 1 && seconds() > Durations.seconds(WINDOW) + 0.5) {
        intervals.removeFirst();
      }
    }
    last = sample;
    lastPorts = ports;
  }

  /** In bit/s, for the flows that have counted anything. Empty until there are enough samples. */
  public Optional<Map<FlowKey, Double>> rates() {
    double seconds = seconds();
    if (seconds < SHORTEST_SECONDS) {
      return Optional.empty();
    }
    Map<FlowKey, Double> bits = new HashMap<>();
    intervals.forEach(
        interval ->
            interval.bytes.forEach(
                (flow, bytes) -> bits.merge(flow, (double) bytes * Byte.SIZE, Double::sum)));
    double counted = countedSeconds(bits, seconds);
    bits.replaceAll((flow, count) -> count / counted);
    return Optional.of(bits);
  }

  /** How long the ports took to receive what the flows have counted. */
  private double countedSeconds(Map<FlowKey, Double> bits, double seconds) {
    if (intervals.stream().anyMatch(interval -> interval.received.isEmpty())) {
      return seconds;
    }
    List<Received> parts =
        intervals.stream()
            .flatMap(interval -> interval.received.stream())
            .collect(toImmutableList());
    double rate =
        parts.stream().mapToDouble(part -> part.bits).sum()
            / parts.stream().mapToDouble(part -> part.seconds).sum();
    double total =
        Maps.filterKeys(bits, flow -> flow.table() == table).values().stream()
            .mapToDouble(count -> count)
            .sum();
    return rate > 0
        ? Doubles.constrainToRange(total / rate, seconds - LAG_SECONDS, seconds + LAG_SECONDS)
        : seconds;
  }

  private double seconds() {
    return intervals.stream().mapToDouble(interval -> interval.seconds).sum();
  }

  private static boolean hasReset(FlowCounters before, FlowCounters after) {
    return after.bytes().entrySet().stream()
        .anyMatch(flow -> flow.getValue() < before.bytes().getOrDefault(flow.getKey(), 0L));
  }

  private static Optional<Received> received(
      PortCounters from, PortCounters to, Set<Integer> ports) {
    long bytes = 0;
    for (int port : ports) {
      PortCounters.Port start = from.ports().get(port);
      PortCounters.Port end = to.ports().get(port);
      if (start == null || end == null || end.receivedBytes() < start.receivedBytes()) {
        return Optional.empty();
      }
      bytes += end.receivedBytes() - start.receivedBytes();
    }
    return Optional.of(
            new Received(
                (double) bytes * Byte.SIZE, Durations.seconds(to.time().minus(from.time()))))
        .filter(part -> part.seconds > 0);
  }

  private static final class Received {
    private final double bits;
    private final double seconds;

    Received(double bits, double seconds) {
      this.bits = bits;
      this.seconds = seconds;
    }
  }

  /**
   * What was counted between two samples. A flow that is new or was reset has counted from zero.
   */
  private static final class Interval {
    private final double seconds;
    private final Map<FlowKey, Long> bytes = new HashMap<>();
    private final Optional<Received> received;

    Interval(FlowCounters from, FlowCounters to, Optional<Received> received) {
      this.received = received;
      seconds = Durations.seconds(to.time().minus(from.time()));
      to.bytes()
          .forEach(
              (flow, count) -> {
                long start = from.bytes().getOrDefault(flow, 0L);
                long more = count < start ? count : count - start;
                if (more > 0) {
                  bytes.put(flow, more);
                }
              });
    }
  }
}
