package org.sidestep.planner.study;

import static org.sidestep.planner.study.Scenarios.percent;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.generate.Variations;
import org.sidestep.planner.sim.ForwardingScheme;
import org.sidestep.planner.sim.IntervalReport;
import org.sidestep.planner.sim.PacketCounts;
import org.sidestep.planner.sim.Simulation;
import org.sidestep.planner.sim.Source;
import org.sidestep.planner.sim.UdpFlow;

/**
 * What OpenFlow's limits cost: the load-balancing paper's rule, which sees each queue for each
 * packet, against the controller, which polls counters and moves whole flows. The network is the
 * paper's at 30 nodes, with a tenth of its rates, as in the lab.
 */
final class LiveLoopStudy implements Study {
  private static final String OFF = "Detours off";
  private static final String PER_PACKET = "Per-packet rule";
  private static final String LIVE = "Live control loop";
  private static final ImmutableList<String> SCHEMES = ImmutableList.of(OFF, PER_PACKET, LIVE);
  private static final String STEADY = "Steady flows";
  private static final String BURSTY = "Bursty flows";
  private static final Bandwidth CAPACITY = Bandwidth.parse("10M");
  private static final Duration BURST = Duration.ofMillis(200);
  private static final Duration BIN = Duration.ofMillis(100);

  @Override
  public String name() {
    return "live-loop";
  }

  @Override
  public String description() {
    return "The real controller against the per-packet rule.";
  }

  @Override
  public ImmutableList<Figure> run(Setup setup) {
    Figure reaction =
        new Figure(
            "reaction",
            "14 Mb/s in 24 flows over a triangle of 10 Mb/s links",
            "Time from the overload's start (s)",
            "Delivered (% of offered)",
            SCHEMES);
    Figure changes =
        new Figure(
            "rule-changes",
            "Rules that the controller goes on changing",
            HotSpots.LOAD,
            "Rules per second, all switches",
            List.of(STEADY, BURSTY));
    Sweep steady = new Sweep(STEADY, "", Source.constant(Bandwidth.parse("1M")), changes);
    Sweep bursty =
        new Sweep(
            BURSTY, "-bursty", Source.pareto(Bandwidth.parse("2M"), BURST, BURST, 1.5), changes);
    List<Runnable> trials = new ArrayList<>();
    for (int trial = 0; trial < (setup.quick() ? 2 : 8); trial++) {
      int number = trial;
      trials.add(() -> react(setup, number, reaction));
      for (int flows : setup.quick() ? new int[] {80, 160} : Scenarios.steps(80, 320, 80)) {
        trials.add(() -> steady.measure(setup, number, flows));
        trials.add(() -> bursty.measure(setup, number, flows));
      }
    }
    setup.runAll(trials);
    return ImmutableList.of(
        reaction, steady.delivered, bursty.delivered, steady.gain, bursty.gain, changes);
  }

  private static ForwardingScheme scheme(String name, Network network, Setup setup) {
    switch (name) {
      case OFF:
        return ForwardingScheme.sbr(Sbr.tables(network), setup.thresholds());
      case PER_PACKET:
        return ForwardingScheme.loadBalancing(
            Sbr.tables(network), setup.thresholds(), HotSpots.MAX_DETOURS);
      default:
        return ForwardingScheme.controlLoop(
            network, setup.thresholds(), DetourSettings.builder().build());
    }
  }

  /** The overload starts at a random moment of the poll period. */
  private static void react(Setup setup, int trial, Figure figure) {
    Random random = Scenarios.random(setup.seed(), trial);
    long seed = random.nextLong();
    Duration idle = Duration.ofMillis(1000L + random.nextInt(1000));
    Source source = Source.constant(Bandwidth.ofBitsPerSecond(14e6 / 24));
    List<UdpFlow> flows = new ArrayList<>();
    for (UdpFlow flow : Collections.nCopies(24, UdpFlow.of(0, 1, source, Scenarios.PACKET_BYTES))) {
      flows.add(flow.startingAt(idle.plusNanos(random.nextInt(13_700_000))));
    }
    double offered = 14e6 / 8 / Scenarios.PACKET_BYTES * BIN.toMillis() / 1000;
    for (String name : SCHEMES) {
      Simulation simulation = new Simulation(scheme(name, triangle(), setup), flows, seed);
      simulation.run(idle);
      for (int bin = 0; bin < 30; bin++) {
        long delivered = simulation.run(BIN).total().delivered();
        figure.add(name, (bin + 0.5) * BIN.toMillis() / 1000, percent(delivered, offered));
      }
    }
  }

  private static Network triangle() {
    Network.Builder network = Network.builder();
    List.of("a", "b", "c").forEach(id -> network.add(Node.named(id)));
    for (String id : List.of("ab", "bc", "ca")) {
      network.add(
          Link.builder(id, id.substring(0, 1), id.substring(1))
              .both(Direction.of(1, Optional.of(CAPACITY)))
              .delay(Duration.ofMillis(1))
              .build());
    }
    return network.build();
  }

  private static final class Sweep {
    private final String traffic;
    private final Source source;
    private final Figure delivered;
    private final Figure gain;
    private final Figure changes;

    Sweep(String traffic, String suffix, Source source, Figure changes) {
      this.traffic = traffic;
      this.source = source;
      this.changes = changes;
      delivered =
          new Figure(
              "delivered" + suffix,
              traffic + ": packets delivered",
              HotSpots.LOAD,
              "Delivered (% of offered)",
              SCHEMES);
      gain =
          new Figure(
              "throughput-gain" + suffix,
              traffic + ": throughput gained by detours",
              HotSpots.LOAD,
              "Gain over no detours (%)",
              List.of(PER_PACKET, LIVE));
    }

    /** Costs differ by a hair, so that the controller breaks ties as the other schemes do. */
    void measure(Setup setup, int trial, int count) {
      Random random = Scenarios.random(setup.seed(), trial);
      Network even = Scenarios.waxman(30, CAPACITY, random);
      Network network =
          Variations.withRandomCosts(
              Scenarios.withBottlenecks(even, Bandwidth.parse("5M"), random),
              100_000_000,
              101_000_000,
              random);
      long seed = random.nextLong();
      List<UdpFlow> flows = Scenarios.flows(network, count, source, random);
      Duration window = Duration.ofSeconds(setup.quick() ? 1 : 5);
      List<IntervalReport> reports = new ArrayList<>();
      for (String name : SCHEMES) {
        Simulation simulation = new Simulation(scheme(name, network, setup), flows, seed);
        simulation.run(window.multipliedBy(2));
        reports.add(simulation.run(window));
      }
      IntervalReport off = reports.get(0);
      double load = 100 * off.meanUtilisation();
      for (int i = 0; i < SCHEMES.size(); i++) {
        PacketCounts total = reports.get(i).total();
        delivered.add(SCHEMES.get(i), count, load, percent(total.delivered(), total.sent()));
        if (i > 0) {
          gain.add(
              SCHEMES.get(i),
              count,
              load,
              percent(total.delivered(), off.total().delivered()) - 100);
        }
      }
      long changed = reports.get(SCHEMES.indexOf(LIVE)).rulesChanged();
      changes.add(traffic, count, load, (double) changed / window.toSeconds());
    }
  }
}
