package org.sidestep.planner.study;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.sim.PacketCounts;
import org.sidestep.planner.sim.Source;
import org.sidestep.planner.sim.Thresholds;

/**
 * Figures 13 to 15 of the load-balancing paper. It expects bursts to need a larger T2 but sends
 * none, so the sweep runs again with bursty flows of the same mean rate.
 */
final class ThresholdSweep implements Study {
  private static final int NODES = 30;
  private static final Duration BURST = Duration.ofMillis(20);
  private static final Source BURSTY = Source.pareto(Bandwidth.parse("20M"), BURST, BURST, 1.5);

  @Override
  public String name() {
    return "t2-sweep";
  }

  @Override
  public String description() {
    return "Delay and rescued packets as T2 grows.";
  }

  @Override
  public ImmutableList<Figure> run(Setup setup) {
    Thresholds given = setup.thresholds();
    List<Thresholds> sweep =
        IntStream.of(given.t2(), 5, 15, 25, 35, 45)
            .filter(t2 -> t2 <= given.t1())
            .sorted()
            .distinct()
            .mapToObj(t2 -> Thresholds.of(given.queue(), given.t1(), t2))
            .collect(toImmutableList());
    Figures steady = new Figures("", "", HotSpots.CONSTANT, sweep);
    Figures bursty = new Figures("-bursty", ", bursty flows", BURSTY, sweep);
    List<Runnable> trials = new ArrayList<>();
    for (int trial = 0; trial < (setup.quick() ? 2 : 20); trial++) {
      for (int flows : setup.quick() ? new int[] {120, 280} : Scenarios.steps(80, 480, 80)) {
        int number = trial;
        trials.add(() -> steady.measure(setup, number, flows));
        trials.add(() -> bursty.measure(setup, number, flows));
      }
    }
    setup.runAll(trials);
    return ImmutableList.of(
        steady.delay, steady.added, steady.rescued, bursty.delay, bursty.added, bursty.rescued);
  }

  private static String label(Thresholds limits) {
    return "T2 = " + 100 * limits.t2() / limits.queue() + "%";
  }

  private static final class Figures {
    private final Source source;
    private final List<Thresholds> sweep;
    private final Figure delay;
    private final Figure added;
    private final Figure rescued;

    Figures(String suffix, String traffic, Source source, List<Thresholds> sweep) {
      this.source = source;
      this.sweep = sweep;
      List<String> series = Lists.transform(sweep, ThresholdSweep::label);
      delay =
          new Figure(
              "delay" + suffix,
              "Delay of all delivered packets" + traffic,
              "Offered traffic (Mb/s)",
              "Mean delay (ms)",
              series);
      added =
          new Figure(
              "undetoured-delay" + suffix,
              "Delay of undetoured packets" + traffic,
              HotSpots.LOAD,
              "Rise over shortest paths (%)",
              series);
      rescued =
          new Figure(
              "rescued" + suffix,
              "Detoured packets that arrive" + traffic,
              HotSpots.LOAD,
              "Rescued (% of detoured)",
              series);
    }

    void measure(Setup setup, int trial, int flows) {
      Duration window = Duration.ofMillis(setup.quick() ? 100 : 500);
      HotSpots run = new HotSpots(setup, NODES, trial, flows, source, window);
      for (Thresholds limits : sweep) {
        PacketCounts balanced = run.balanced(limits);
        delay.add(label(limits), flows, 10.0 * flows, 1000 * balanced.meanDelay());
        added.add(label(limits), flows, run.load(), run.addedDelay(balanced));
        rescued.addShare(
            label(limits),
            flows,
            run.load(),
            HotSpots.rescued(balanced),
            balanced.detouredByCongestion());
      }
    }
  }
}
