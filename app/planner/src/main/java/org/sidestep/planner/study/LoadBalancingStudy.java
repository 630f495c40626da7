package org.sidestep.planner.study;

import static org.sidestep.planner.study.Scenarios.percent;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.sim.PacketCounts;

/** Figures 7 to 12 of the load-balancing paper, which all come from the same runs. */
final class LoadBalancingStudy implements Study {
  private static final ImmutableList<String> SIZES = ImmutableList.of("30 nodes", "100 nodes");
  private static final ImmutableList<String> COUNTS =
      ImmutableList.of("1 detour", "2 detours", "3 detours");

  @Override
  public String name() {
    return "load-balancing";
  }

  @Override
  public String description() {
    return "What per-packet detours gain and cost.";
  }

  @Override
  public ImmutableList<Figure> run(Setup setup) {
    Figures figures = new Figures();
    List<Runnable> trials = new ArrayList<>();
    for (int trial = 0; trial < (setup.quick() ? 2 : 20); trial++) {
      for (int step : setup.quick() ? new int[] {3, 6, 9} : Scenarios.steps(1, 12, 1)) {
        int number = trial;
        trials.add(() -> figures.measure(setup, 30, number, 40 * step));
        trials.add(() -> figures.measure(setup, 100, number, 100 * step));
      }
    }
    setup.runAll(trials);
    return figures.all();
  }

  private static final class Figures {
    private final Figure gain =
        figure("throughput-gain", "Throughput gained by detours", "Gain over shortest paths (%)");
    private final Figure rescued =
        figure("rescued", "Detoured packets that arrive", "Rescued (% of detoured)");
    private final Figure counts30 = counts(30);
    private final Figure counts100 = counts(100);
    private final Figure delay =
        figure("undetoured-delay", "Delay of undetoured packets", "Rise over shortest paths (%)");
    private final Figure throughput =
        figure(
            "undetoured-throughput",
            "Throughput of undetoured packets",
            "Share of shortest paths' throughput (%)");

    void measure(Setup setup, int nodes, int trial, int flows) {
      Duration window = Duration.ofMillis(setup.quick() ? 100 : 500);
      HotSpots run = new HotSpots(setup, nodes, trial, flows, HotSpots.CONSTANT, window);
      PacketCounts balanced = run.balanced(setup.thresholds());
      long plain = run.shortest().delivered();
      String size = nodes + " nodes";
      gain.add(size, flows, run.load(), percent(balanced.delivered(), plain) - 100);
      long saved = HotSpots.rescued(balanced);
      rescued.addShare(size, flows, run.load(), saved, balanced.detouredByCongestion());
      delay.add(size, flows, run.load(), run.addedDelay(balanced));
      throughput.add(size, flows, run.load(), percent(balanced.delivered(0), plain));
      for (int detours = 1; detours <= HotSpots.MAX_DETOURS; detours++) {
        (nodes == 30 ? counts30 : counts100)
            .addShare(
                COUNTS.get(detours - 1), flows, run.load(), balanced.delivered(detours), saved);
      }
    }

    ImmutableList<Figure> all() {
      return ImmutableList.of(gain, rescued, counts30, counts100, delay, throughput);
    }

    private static Figure figure(String name, String title, String yLabel) {
      return new Figure(name, title, HotSpots.LOAD, yLabel, SIZES);
    }

    private static Figure counts(int nodes) {
      return new Figure(
          "detour-counts-" + nodes,
          "Detours that a rescued packet took, " + nodes + " nodes",
          HotSpots.LOAD,
          "Share of rescued packets (%)",
          COUNTS);
    }
  }
}
