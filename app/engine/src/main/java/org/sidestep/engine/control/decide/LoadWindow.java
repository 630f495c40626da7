package org.sidestep.engine.control.decide;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import org.sidestep.engine.model.SwitchPort;

/** The mean load of each port over the last monitoring interval, for rerouting LSPs. */
final class LoadWindow {
  private static final int LEAST_SAMPLES = 2;

  private final Deque<Map.Entry<Duration, Map<SwitchPort, Double>>> samples = new ArrayDeque<>();
  private Duration start = Duration.ZERO;

  /** Forgets loads that no longer hold. */
  void restart(Duration now) {
    samples.clear();
    start = now;
  }

  void add(Map<SwitchPort, Double> loads, Duration length, Duration now) {
    samples.add(Map.entry(now, loads));
    samples.removeIf(sample -> now.minus(sample.getKey()).compareTo(length) >= 0);
  }

  boolean covers(Duration length, Duration now) {
    return now.minus(start).compareTo(length) >= 0;
  }

  Map<SwitchPort, Double> means() {
    Map<SwitchPort, DoubleSummaryStatistics> sums = new HashMap<>();
    samples.forEach(
        sample ->
            sample
                .getValue()
                .forEach(
                    (port, load) ->
                        sums.computeIfAbsent(port, key -> new DoubleSummaryStatistics())
                            .accept(load)));
    return Maps.transformValues(
        Maps.filterValues(sums, sum -> sum.getCount() >= LEAST_SAMPLES),
        DoubleSummaryStatistics::getAverage);
  }
}
