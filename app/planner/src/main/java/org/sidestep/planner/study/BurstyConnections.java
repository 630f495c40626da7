package org.sidestep.planner.study;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.sim.ForwardingScheme;
import org.sidestep.planner.sim.PacketCounts;
import org.sidestep.planner.sim.Simulation;
import org.sidestep.planner.sim.Source;
import org.sidestep.planner.sim.Thresholds;
import org.sidestep.planner.sim.UdpFlow;

/**
 * The DEPR paper's traffic on one of its networks: bursty connections that come and go among half
 * of the nodes.
 */
final class BurstyConnections {
  /** The paper's buffer of 1000 bytes, in packets. */
  static final int SHORT_QUEUE = 5;

  /** The same figure as ns-2 would take it, since it counts a queue in packets. */
  static final int LONG_QUEUE = 1000;

  private static final int PACKET_BYTES = 200;
  private static final Duration BURST = Duration.ofMillis(500);
  private static final Duration IDLE = Duration.ofMillis(50);
  private static final double SHAPE = 1.5;

  /** The longest that a connection lasts, after which the load is steady. */
  private static final Duration WARM_UP = Duration.ofSeconds(20);

  private final RoutingTables tables;
  private final Duration end;
  private final long seed;
  private final List<UdpFlow> flows = new ArrayList<>();
  private final ListMultimap<Duration, Integer> stops =
      MultimapBuilder.treeKeys().arrayListValues().build();

  /** {@code pace} scales the paper's rate of arrivals, which is one batch every 2 s. */
  BurstyConnections(Network shape, double pace, Duration measured, Random random) {
    Direction megabit = Direction.of(1, Optional.of(Bandwidth.parse("1M")));
    tables =
        Sbr.tables(
            Scenarios.withLinks(
                shape,
                link -> link.toBuilder().both(megabit).delay(Duration.ofNanos(10_000)).build()));
    end = WARM_UP.plus(measured);
    seed = random.nextLong();
    List<Integer> nodes =
        IntStream.range(0, shape.nodeCount()).boxed().collect(Collectors.toList());
    Collections.shuffle(nodes, random);
    List<Integer> talkers = nodes.subList(0, (nodes.size() + 1) / 2);
    for (double time = 0;
        time < Durations.seconds(end);
        time -= 2 / pace * StrictMath.log(1 - random.nextDouble())) {
      for (int count = 5 + random.nextInt(5); count > 0; count--) {
        Collections.shuffle(talkers, random);
        double peak =
            (90e3 + 90e3 * random.nextDouble())
                * (double) BURST.plus(IDLE).toMillis()
                / (double) BURST.toMillis();
        stops.put(Durations.ofSeconds(time + 15 + 5 * random.nextDouble()), flows.size());
        flows.add(
            UdpFlow.of(
                    talkers.get(0),
                    talkers.get(1),
                    Source.pareto(Bandwidth.ofBitsPerSecond(peak), BURST, IDLE, SHAPE),
                    PACKET_BYTES)
                .startingAt(Durations.ofSeconds(time)));
      }
    }
  }

  Result onShortestPaths(int queue) {
    return measure(ForwardingScheme.shortestPaths(tables, Thresholds.of(queue, queue, queue)));
  }

  Result rerouted(int queue, DeprSettings settings) {
    return measure(
        ForwardingScheme.partialRerouting(tables, Thresholds.of(queue, queue, queue), settings));
  }

  private Result measure(ForwardingScheme scheme) {
    Simulation run = new Simulation(scheme, flows, seed);
    stops.forEach((time, flow) -> run.stopAfter(flow, time));
    run.run(WARM_UP);
    PacketCounts total = run.run(end.minus(WARM_UP)).total();
    return new Result(
        total, PACKET_BYTES * Byte.SIZE / 1e6 / Durations.seconds(end.minus(WARM_UP)));
  }

  /** Rates in Mb/s, and the mean delay in seconds. */
  static final class Result {
    final double offered;
    final double delivered;
    final double delay;

    private Result(PacketCounts tally, double megabitsPerPacket) {
      offered = (double) tally.sent() * megabitsPerPacket;
      delivered = (double) tally.delivered() * megabitsPerPacket;
      delay = tally.meanDelay();
    }
  }
}
