package org.sidestep.planner.study;

import static org.sidestep.planner.study.Scenarios.percent;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.sim.IntervalReport;
import org.sidestep.planner.sim.PacketCounts;
import org.sidestep.planner.sim.Simulation;

/** Figures 5 to 9 of the failure-state paper: 30 nodes and 60 links of 1 Mb/s. */
final class WaxmanFailures implements Study {
  private static final int SEEDS = 6;
  private static final int MOST_FLOWS = 150;

  @Override
  public String name() {
    return "failure-waxman";
  }

  @Override
  public String description() {
    return "What secondary detours save after a cut.";
  }

  @Override
  public ImmutableList<Figure> run(Setup setup) {
    Figures figures = new Figures();
    List<Runnable> trials = new ArrayList<>();
    for (int graph = 0; graph < (setup.quick() ? 1 : 20); graph++) {
      RoutingTables tables =
          Sbr.tables(
              Scenarios.waxman(30, Bandwidth.parse("1M"), Scenarios.random(setup.seed(), graph)));
      for (int trial = SEEDS * graph; trial < SEEDS * (graph + 1); trial++) {
        for (int flows : Scenarios.steps(20, MOST_FLOWS, setup.quick() ? 65 : 5)) {
          Random random = Scenarios.random(setup.seed(), trial, flows);
          trials.add(
              () -> figures.measure(new Cut(tables, setup.thresholds(), flows, random), flows));
        }
      }
    }
    setup.runAll(trials);
    return figures.all();
  }

  private static final class Figures {
    private static final String BY_FAILURE = "By the failure";
    private static final String BY_CONGESTION = "By congestion";
    private static final String BEFORE = "Before the cut";
    private static final Duration BIN = Duration.ofMillis(200);

    private final Figure throughput = Cut.throughputFigure("throughput", "Waxman");
    private final Figure failedOver =
        new Figure(
            "failed-over-throughput",
            "Throughput of the flows that used the cut link",
            Cut.FLOWS,
            "Share of their throughput before it (%)",
            Cut.SCHEMES);
    private final Figure total =
        new Figure(
            "total-throughput",
            "Throughput of all flows after a cut",
            Cut.FLOWS,
            "Share of their throughput before it (%)",
            Cut.SCHEMES);
    private final Figure load =
        new Figure("link-load", "Link load", Cut.FLOWS, "Mean link load (%)", List.of(BEFORE));
    private final Figure rerouted =
        new Figure(
            "rerouted-flows",
            "Flows rerouted after a cut",
            Cut.FLOWS,
            "Share of all flows (%)",
            List.of(BY_FAILURE, BY_CONGESTION));
    private final Figure lost =
        new Figure(
            "loss",
            "Loss of affected flows after a cut",
            Cut.FLOWS,
            "Packets lost (%)",
            Cut.SCHEMES);
    private final Figure series =
        new Figure(
            "time-series",
            "Throughput of affected flows through a cut, " + MOST_FLOWS + " flows",
            "Time from the cut (s)",
            "Share of their throughput before it (%)",
            Cut.SCHEMES);

    void measure(Cut cut, int flows) {
      load.add(BEFORE, flows, 100 * cut.before.meanUtilisation());
      IntervalReport helped = cut.after(Cut.DETOURS);
      long affected = IntStream.range(0, flows).filter(cut::affected).count();
      long byFailure =
          IntStream.range(0, flows).filter(f -> helped.flow(f).reroutedByFailure() > 0).count();
      rerouted.add(BY_FAILURE, flows, percent(byFailure, flows));
      rerouted.add(BY_CONGESTION, flows, percent(affected - byFailure, flows));
      cut.addKept(throughput, cut::affected);
      cut.addKept(failedOver, flow -> helped.flow(flow).reroutedByFailure() > 0);
      cut.addKept(total, flow -> true);
      for (String scheme : Cut.SCHEMES) {
        PacketCounts after = cut.after(scheme).flows(cut::affected);
        lost.addShare(scheme, flows, flows, after.lost(), after.sent());
        if (flows == MOST_FLOWS) {
          follow(cut, scheme);
        }
      }
    }

    ImmutableList<Figure> all() {
      return ImmutableList.of(throughput, failedOver, total, load, rerouted, lost, series);
    }

    /** Repeats a run in short bins, now that the affected flows are known. */
    private void follow(Cut cut, String scheme) {
      int bins = (int) Cut.WINDOW.dividedBy(BIN);
      long usual = cut.before.flows(cut::affected).delivered();
      Simulation simulation = cut.start(scheme);
      simulation.run(Cut.SETTLE.plus(Cut.WINDOW.dividedBy(2)));
      for (int bin = -bins / 2; bin < bins; bin++) {
        if (bin == 0) {
          simulation.fail(cut.link);
        }
        long delivered = simulation.run(BIN).flows(cut::affected).delivered();
        double time = (bin + 0.5) * BIN.toMillis() / 1000;
        series.addShare(scheme, time, time, delivered * bins, usual);
      }
    }
  }
}
