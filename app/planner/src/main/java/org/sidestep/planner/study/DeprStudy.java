package org.sidestep.planner.study;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.read.BundledTopologies;

/** Figures 6 to 9 of the DEPR paper. */
final class DeprStudy implements Study {
  private static final String COST239 = "COST239";
  private static final DeprSettings PAPER = DeprSettings.builder().build();

  @Override
  public String name() {
    return "depr";
  }

  @Override
  public String description() {
    return "Partial rerouting of LSPs against shortest paths.";
  }

  @Override
  public ImmutableSet<String> ignores() {
    return ImmutableSet.of("--t1", "--t2", "--data");
  }

  @Override
  public ImmutableList<Figure> run(Setup setup) {
    Comparison networks =
        new Comparison(
            "", "against shortest paths", Maps.toMap(List.of(COST239, "NSFNET"), name -> PAPER));
    Comparison longQueues =
        new Comparison(
            "-long-queues", "against shortest paths, with queues of 1000 packets", networks.series);
    List<Comparison> sweeps =
        List.of(
            new Comparison(
                "-thresholds",
                "by threshold, on COST239",
                ImmutableMap.of("30%", threshold(0.3), "50%", threshold(0.5), "70%", PAPER)),
            new Comparison(
                "-intervals",
                "by monitoring interval, on COST239",
                ImmutableMap.of("2 s", PAPER, "10 s", interval(10), "20 s", interval(20))),
            new Comparison(
                "-methods",
                "by method, on COST239",
                ImmutableMap.of(
                    "Method 1",
                    PAPER.toBuilder().method(DeprSettings.Method.FAR_END).build(),
                    "Method 2",
                    PAPER)));
    List<Runnable> trials = new ArrayList<>();
    for (String name : networks.series.keySet()) {
      Network network = BundledTopologies.read(name.toLowerCase(Locale.ROOT));
      for (int trial = 0; trial < (setup.quick() ? 2 : 20); trial++) {
        for (int percent : setup.quick() ? new int[] {150} : Scenarios.steps(50, 250, 50)) {
          Random random = Scenarios.random(setup.seed(), network.nodeCount(), trial);
          trials.add(
              () -> {
                BurstyConnections traffic =
                    new BurstyConnections(
                        network,
                        percent / 100.0,
                        Duration.ofSeconds(setup.quick() ? 20 : 100),
                        random);
                BurstyConnections.Result plain =
                    traffic.onShortestPaths(BurstyConnections.SHORT_QUEUE);
                Function<DeprSettings, BurstyConnections.Result> reroute =
                    settings -> traffic.rerouted(BurstyConnections.SHORT_QUEUE, settings);
                longQueues.add(
                    name,
                    percent,
                    traffic.onShortestPaths(BurstyConnections.LONG_QUEUE),
                    traffic.rerouted(BurstyConnections.LONG_QUEUE, PAPER));
                Map<DeprSettings, BurstyConnections.Result> results = new HashMap<>();
                networks.add(name, percent, plain, results.computeIfAbsent(PAPER, reroute));
                for (Comparison sweep : name.equals(COST239) ? sweeps : List.<Comparison>of()) {
                  sweep.series.forEach(
                      (label, settings) ->
                          sweep.add(
                              label, percent, plain, results.computeIfAbsent(settings, reroute)));
                }
              });
        }
      }
    }
    setup.runAll(trials);
    return Stream.concat(Stream.of(networks, longQueues), sweeps.stream())
        .flatMap(one -> Stream.of(one.delay, one.throughput))
        .collect(toImmutableList());
  }

  private static DeprSettings threshold(double threshold) {
    return PAPER.toBuilder().threshold(threshold).build();
  }

  private static DeprSettings interval(int seconds) {
    return PAPER.toBuilder().interval(Duration.ofSeconds(seconds)).build();
  }

  /** The paper's equations 3 and 4, for some series. */
  private static final class Comparison {
    private final Map<String, DeprSettings> series;
    private final Figure delay;
    private final Figure throughput;

    Comparison(String suffix, String title, Map<String, DeprSettings> series) {
      this.series = series;
      List<String> labels = List.copyOf(series.keySet());
      delay =
          new Figure(
              "delay" + suffix,
              "Delay with DEPR " + title,
              "Input load (Mb/s)",
              "Delay saved (%)",
              labels);
      throughput =
          new Figure(
              "throughput" + suffix,
              "Throughput with DEPR " + title,
              "Input load (Mb/s)",
              "Throughput gained (%)",
              labels);
    }

    void add(
        String label, int step, BurstyConnections.Result plain, BurstyConnections.Result rerouted) {
      delay.add(
          label, step, plain.offered, Scenarios.percent(plain.delay - rerouted.delay, plain.delay));
      throughput.add(
          label,
          step,
          plain.offered,
          Scenarios.percent(rerouted.delivered - plain.delivered, plain.delivered));
    }
  }
}
