package org.sidestep.engine.telemetry;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.pipeline.Encoding;
import org.sidestep.engine.telemetry.PortCounters.Port;
import org.sidestep.engine.telemetry.PortCounters.Sent;

/**
 * The loads of one switch's ports, from two samples of its counters.
 *
 * <p>A saturated port's byte counter shows its capacity, however much is offered. Where the port
 * has queues, their drop counters tell the rest. Where it has none, the rest is what the switch as
 * a whole received but did not send, shared among its saturated ports.
 */
public final class PortMeter {
  /** Over a shorter time, as when a late reply is followed by a prompt one, a rate is noise. */
  private static final Duration SHORTEST = Duration.ofMillis(50);

  private static final double SATURATED = 0.85;

  /** Flooding also makes a switch send more than it receives, so a surplus counts only so far. */
  private static final double LEAST_OFFERED = 0.8;

  private @Nullable PortCounters previous;

  /**
   * Takes the next sample. A port whose counters went backwards has no load this time.
   *
   * @param capacity of a port in bit/s, or infinite if that is unknown
   * @return empty if the sample cannot be rated
   */
  public Optional<Map<Integer, Load>> add(PortCounters sample, IntToDoubleFunction capacity) {
    PortCounters before = previous;
    Duration span = before == null ? Duration.ZERO : sample.time().minus(before.time());
    if (before != null && !span.isNegative() && span.compareTo(SHORTEST) < 0) {
      return Optional.empty();
    }
    previous = sample;
    if (before == null || span.isNegative()) {
      return Optional.empty();
    }
    Map<Integer, Load> loads = new HashMap<>();
    sample
        .ports()
        .forEach(
            (number, port) ->
                Optional.ofNullable(before.ports().get(number))
                    .flatMap(earlier -> load(earlier, port, Durations.seconds(span)))
                    .ifPresent(load -> loads.put(number, load)));
    if (loads.size() == sample.ports().size()) {
      shareUncountedLoss(loads, capacity);
    }
    return Optional.of(loads);
  }

  private static Optional<Load> load(Port before, Port now, double seconds) {
    Sent sent = now.sent().since(before.sent());
    long received = now.receivedBytes() - before.receivedBytes();
    if (sent.isNegative()
        || received < 0
        || !now.queues().keySet().equals(before.queues().keySet())) {
      return Optional.empty();
    }
    double bits = Byte.SIZE / seconds;
    long queueDrops = 0;
    double queueLoss = 0;
    Optional<Double> detours = Optional.empty();
    for (Map.Entry<Integer, Sent> entry : now.queues().entrySet()) {
      Sent queue = entry.getValue().since(requireNonNull(before.queues().get(entry.getKey())));
      if (queue.isNegative()) {
        return Optional.empty();
      }
      double lost = queue.droppedPackets() * packetSize(queue.packets() > 0 ? queue : sent);
      queueDrops += queue.droppedPackets();
      queueLoss += lost;
      if (entry.getKey() == Encoding.DETOUR_QUEUE) {
        detours = Optional.of((queue.bytes() + lost) * bits);
      }
    }
    // Some switches count a queue's drops in the port too, so the two are not added.
    long drops = Math.max(queueDrops, sent.droppedPackets());
    double lost = Math.max(queueLoss, sent.droppedPackets() * packetSize(sent));
    return Optional.of(
        Load.of(
            sent.bytes() * bits,
            (sent.bytes() + lost) * bits,
            Optional.of(drops / seconds).filter(rate -> rate > 0 || !now.queues().isEmpty()),
            detours,
            received * bits));
  }

  private static double packetSize(Sent sent) {
    return sent.packets() == 0 ? 0 : (double) sent.bytes() / sent.packets();
  }

  private static void shareUncountedLoss(Map<Integer, Load> loads, IntToDoubleFunction capacity) {
    double missing =
        loads.values().stream().mapToDouble(load -> load.received() - load.offered()).sum();
    Map<Integer, Load> saturated =
        ImmutableMap.copyOf(
            Maps.filterEntries(
                loads,
                port ->
                    port.getValue().drops().isEmpty()
                        && port.getValue().carried()
                            >= SATURATED * capacity.applyAsDouble(port.getKey())));
    double carried = saturated.values().stream().mapToDouble(Load::carried).sum();
    saturated.forEach(
        (number, load) -> {
          double offered = load.carried() * Math.max(LEAST_OFFERED, 1 + missing / carried);
          loads.put(
              number,
              Load.of(
                  load.carried(), offered, load.drops(), load.offeredByDetours(), load.received()));
        });
  }
}
