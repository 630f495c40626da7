package org.sidestep.planner.study;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.sim.ForwardingScheme;
import org.sidestep.planner.sim.IntervalReport;
import org.sidestep.planner.sim.PacketCounts;
import org.sidestep.planner.sim.Simulation;
import org.sidestep.planner.sim.Source;
import org.sidestep.planner.sim.Thresholds;
import org.sidestep.planner.sim.UdpFlow;

/**
 * One trial of section 4.1 of the load-balancing paper: a Waxman graph of 100 Mb/s links, a tenth
 * of which have 50 Mb/s. Every scheme gets the very same packets.
 */
final class HotSpots {
  static final int MAX_DETOURS = 3;
  static final Source CONSTANT = Source.constant(Bandwidth.parse("10M"));
  static final String LOAD = "Mean link load on shortest paths (%)";

  /** One flow too many fills a queue in 40 ms. */
  private static final Duration WARM_UP = Duration.ofMillis(250);

  private final RoutingTables tables;
  private final List<UdpFlow> flows;
  private final long seed;
  private final Duration window;
  private final IntervalReport shortest;

  /** Trials 2k and 2k + 1 share a graph, as the paper's do, but not bottlenecks or flows. */
  HotSpots(Setup setup, int nodes, int trial, int flowCount, Source source, Duration window) {
    Network graph =
        Scenarios.waxman(
            nodes, Bandwidth.parse("100M"), Scenarios.random(setup.seed(), nodes, trial / 2));
    Random random = Scenarios.random(setup.seed(), nodes, trial / 2, trial);
    tables = Sbr.tables(Scenarios.withBottlenecks(graph, Bandwidth.parse("50M"), random));
    seed = random.nextLong();
    flows = Scenarios.flows(graph, flowCount, source, random);
    this.window = window;
    shortest = run(ForwardingScheme.shortestPaths(tables, setup.thresholds()));
  }

  /** The paper's x axis, in percent. */
  double load() {
    return 100 * shortest.meanUtilisation();
  }

  PacketCounts shortest() {
    return shortest.total();
  }

  PacketCounts balanced(Thresholds thresholds) {
    return run(ForwardingScheme.loadBalancing(tables, thresholds, MAX_DETOURS)).total();
  }

  /** The detoured packets that arrived. */
  static long rescued(PacketCounts balanced) {
    return balanced.delivered() - balanced.delivered(0);
  }

  /** By how many percent the packets that took no detour are slower than on shortest paths. */
  double addedDelay(PacketCounts balanced) {
    return Scenarios.percent(balanced.meanDelay(0), shortest().meanDelay()) - 100;
  }

  private IntervalReport run(ForwardingScheme scheme) {
    Simulation simulation = new Simulation(scheme, flows, seed);
    simulation.run(WARM_UP);
    return simulation.run(window);
  }
}
