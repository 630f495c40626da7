package org.sidestep.planner.sim;

import java.time.Duration;
import java.util.function.Function;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** A network with its queues and a forwarding rule. It can serve any number of simulations. */
public final class ForwardingScheme {
  /** What a three-bit r-counter holds. */
  static final int MAX_DETOURS = 7;

  private static final Duration MAX_QUIET = Duration.ofDays(1);

  final Network network;

  /** The size of each port's queues, in the order in which they are served. */
  final int[] queues;

  final Function<Simulation, Forwarding> forwarding;

  private ForwardingScheme(
      Network network, Function<Simulation, Forwarding> forwarding, int... queues) {
    this.network = network;
    this.forwarding = forwarding;
    this.queues = queues;
  }

  /** The primary table alone. */
  public static ForwardingScheme shortestPaths(RoutingTables tables, Thresholds limits) {
    return new ForwardingScheme(
        tables.network(), run -> new ShortestPaths(tables, run.interfaces()), limits.queue());
  }

  /** The backup table on a failure, and never for congestion. */
  public static ForwardingScheme sbr(RoutingTables tables, Thresholds limits) {
    return new ForwardingScheme(
        tables.network(), run -> new PlainSbr(tables, run.interfaces()), limits.queue());
  }

  /** Every flow as an LSP on its shortest path, which DEPR takes round congested links. */
  public static ForwardingScheme partialRerouting(
      RoutingTables tables, Thresholds limits, DeprSettings settings) {
    return new ForwardingScheme(
        tables.network(), run -> new PartialRerouting(run, tables, settings), limits.queue());
  }

  /** The load-balancing paper's rule. */
  public static ForwardingScheme loadBalancing(
      RoutingTables tables, Thresholds limits, int maxDetours) {
    if (maxDetours < 1 || maxDetours > MAX_DETOURS) {
      throw new InvalidInputException(
          "the detour limit must be from 1 to " + MAX_DETOURS + ", not " + maxDetours);
    }
    return new ForwardingScheme(
        tables.network(),
        run -> new LoadBalancing(tables, run.interfaces(), limits, maxDetours),
        limits.queue());
  }

  /**
   * The failure-state paper's rule.
   *
   * @param quiet how long after its last rerouted packet an interface still starts detours
   */
  public static ForwardingScheme failureState(
      RoutingTables tables, Thresholds limits, Duration quiet) {
    if (quiet.isNegative() || quiet.isZero() || quiet.compareTo(MAX_QUIET) > 0) {
      throw new InvalidInputException(
          "the quiet time must be positive, or no detour could start, and at most a day");
    }
    return new ForwardingScheme(
        tables.network(),
        run -> new FailureState(tables, run.interfaces(), limits, quiet),
        limits.queue());
  }

  /**
   * The engine's controller on simulated OpenFlow switches. Traffic starts once it has converged.
   * Each port has a normal queue, and one of T2 packets that is served after it. T1 has no part.
   */
  public static ForwardingScheme controlLoop(
      Network network, Thresholds limits, DetourSettings detours) {
    return new ForwardingScheme(
        network, run -> new ControlLoop(run, network, detours), limits.queue(), limits.t2());
  }
}
