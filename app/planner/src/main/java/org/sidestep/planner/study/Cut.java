package org.sidestep.planner.study;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.sim.ForwardingScheme;
import org.sidestep.planner.sim.IntervalReport;
import org.sidestep.planner.sim.PacketCounts;
import org.sidestep.planner.sim.Simulation;
import org.sidestep.planner.sim.Source;
import org.sidestep.planner.sim.Thresholds;
import org.sidestep.planner.sim.UdpFlow;

/**
 * One trial of section 4.1 of the failure-state paper. Flows of 200 kb/s run for 5 s, a link fails,
 * and they run for 5 s more; the last 4 s of each half are measured.
 */
final class Cut {
  static final String PLAIN = "Plain SBR";
  static final String DETOURS = "Failure-state detours";
  static final String FLOWS = "Flows of 200 kb/s";
  static final ImmutableList<String> SCHEMES = ImmutableList.of(PLAIN, DETOURS);
  static final Duration SETTLE = Duration.ofSeconds(1);
  static final Duration WINDOW = Duration.ofSeconds(4);

  private static final Source SOURCE = Source.constant(Bandwidth.parse("200k"));

  /** The paper gives no value. Under a lasting failure, any above a packet spacing acts alike. */
  private static final Duration QUIET = Duration.ofSeconds(1);

  final int link;

  /** Without a failure the two schemes are the same. */
  final IntervalReport before;

  private final RoutingTables tables;
  private final Thresholds thresholds;
  private final List<UdpFlow> flows;
  private final long seed;
  private final IntervalReport plain;
  private final IntervalReport helped;

  Cut(RoutingTables tables, Thresholds thresholds, int flowCount, Random random) {
    this.tables = tables;
    this.thresholds = thresholds;
    seed = random.nextLong();
    flows = Scenarios.flows(tables.network(), flowCount, SOURCE, random);
    link = usedLink(tables, flows, random);
    List<IntervalReport> windows = windows(PLAIN);
    before = windows.get(0);
    plain = windows.get(1);
    helped = windows(DETOURS).get(1);
  }

  /**
   * Draws among the links that carry a flow and are no bridge. The loss of any other reroutes
   * nothing, so its trial would have no affected flow to measure.
   */
  static int usedLink(RoutingTables tables, List<UdpFlow> flows, Random random) {
    BitSet used = new BitSet();
    for (UdpFlow flow : flows) {
      for (int arc = tables.primary(flow.from(), flow.to());
          arc != Network.NONE;
          arc = tables.primary(tables.network().head(arc), flow.to())) {
        used.set(Network.linkOf(arc));
      }
    }
    used.andNot(Bridges.of(tables.network()));
    if (used.isEmpty()) {
      throw new InvalidInputException("no flow crosses a link that has a way round it");
    }
    return used.stream().toArray()[random.nextInt(used.cardinality())];
  }

  static Figure throughputFigure(String name, String network) {
    return new Figure(
        name,
        "Throughput of affected flows after a cut, " + network,
        FLOWS,
        "Share of their throughput before it (%)",
        SCHEMES);
  }

  Simulation start(String scheme) {
    return new Simulation(
        scheme.equals(PLAIN)
            ? ForwardingScheme.sbr(tables, thresholds)
            : ForwardingScheme.failureState(tables, thresholds, QUIET),
        flows,
        seed);
  }

  IntervalReport after(String scheme) {
    return scheme.equals(PLAIN) ? plain : helped;
  }

  /** The paper's affected flows: those of which its scheme reroutes any packet, for any reason. */
  boolean affected(int flow) {
    PacketCounts tally = helped.flow(flow);
    return tally.reroutedByFailure() + tally.detouredByCongestion() > 0;
  }

  /** Records some flows' throughput after the cut as a share of that before it, in each scheme. */
  void addKept(Figure figure, IntPredicate chosen) {
    long usual = before.flows(chosen).delivered();
    for (String scheme : SCHEMES) {
      figure.addShare(
          scheme, flows.size(), flows.size(), after(scheme).flows(chosen).delivered(), usual);
    }
  }

  private List<IntervalReport> windows(String scheme) {
    Simulation simulation = start(scheme);
    List<IntervalReport> windows = new ArrayList<>();
    simulation.run(SETTLE);
    windows.add(simulation.run(WINDOW));
    simulation.fail(link);
    simulation.run(SETTLE);
    windows.add(simulation.run(WINDOW));
    return windows;
  }
}
