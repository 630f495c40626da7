package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.verify.Arrivals.Arrival;
import org.sidestep.engine.verify.Arrivals.Move;

/** Follows packets from switch to switch and judges what becomes of them, on one thread. */
final class Walker {
  /** Copies that multiply beyond this are a storm, whether or not one of them ever returns. */
  private static final int MAX_HOPS = 5_000_000;

  private final SimulatedNetwork network;
  private final Fabric fabric;
  private final Arrivals arrivals;

  private final List<Hop.Output> deliveries = new ArrayList<>();
  private final BitSet consulted = new BitSet();
  private Failure failure = Failure.none();
  private int hopCount;
  private @Nullable Recording recording;

  /** With {@code forgetSource}, packets from different hosts share what is remembered. */
  Walker(SimulatedNetwork network, boolean forgetSource) {
    this.network = network;
    this.fabric = network.fabric();
    arrivals = new Arrivals(network, forgetSource);
  }

  /** A packet entering at an edge port, bound for one port or, with no target, for all others. */
  Probe probe(SwitchPort from, Packet packet, Optional<SwitchPort> target) {
    int targetNode = target.map(port -> fabric.node(port.dpid())).orElse(Network.NONE);
    return new Probe(arrivals.atEdge(from, packet), target, targetNode);
  }

  Outcome walk(Probe probe, Failure failure) {
    if (failure.hasNode(probe.start.node)) {
      consulted.clear();
      return Outcome.PARTITIONED;
    }
    return excuse(walk(probe, probe.start, failure), probe, failure);
  }

  /** Takes any unicast packet that does not arrive for a black hole. */
  private Outcome walk(Probe probe, Arrival from, Failure failure) {
    this.failure = failure;
    hopCount = 0;
    deliveries.clear();
    consulted.clear();
    return follow(from) ? judge(probe) : Outcome.LOOP;
  }

  /** The failures that the last walk depended on. Any other may happen without effect on it. */
  BitSet relevant(Probe probe, FailureSet set) {
    BitSet relevant = new BitSet();
    consulted.stream().flatMap(link -> Arrays.stream(set.ofLink(link))).forEach(relevant::set);
    if (set.ofNode(probe.start.node) != Network.NONE) {
      relevant.set(set.ofNode(probe.start.node));
    }
    return relevant;
  }

  /**
   * A quick way to all outcomes under up to one failure. All of a walker's probes must then have
   * the same target and headers, but for the source.
   *
   * @param exceptions is told the failures whose outcome may differ from the one returned
   * @return the outcome in the intact network; or null, with nothing told, if that is a violation
   *     or the packet is copied
   */
  @Nullable Outcome failEach(Probe probe, FailureSet set, ObjIntConsumer<Outcome> exceptions) {
    OneWay.Judge judge = (from, failed) -> walk(probe, from, failed);
    OneWay way = OneWay.from(probe.start, set, judge);
    Outcome intact = way == null ? null : excuse(way.outcome(), probe, Failure.none());
    if (intact != Outcome.DELIVERED && intact != Outcome.PARTITIONED) {
      return null;
    }
    int ownSwitch = set.ofNode(probe.start.node);
    if (ownSwitch != Network.NONE) {
      exceptions.accept(Outcome.PARTITIONED, ownSwitch);
    }
    for (Map.Entry<Integer, Outcome> exception : OneWay.exceptions(probe.start, set, judge)) {
      int number = exception.getKey();
      if (number != ownSwitch) {
        exceptions.accept(excuse(exception.getValue(), probe, set.get(number)), number);
      }
    }
    return intact;
  }

  Trace trace(Probe probe, Failure failure) {
    Recording record = new Recording(probe.target);
    recording = record;
    Outcome outcome = walk(probe, failure);
    recording = null;
    if (record.path.isEmpty()) {
      record.addDead(probe.start);
    }
    Network graph = fabric.network();
    return Trace.of(
        outcome,
        failure.name(),
        failure.links().mapToObj(l -> graph.links().get(l).id()).collect(toImmutableList()),
        record.hops.build(),
        record.path.stream().map(at -> graph.nodes().get(at.node).id()).collect(toImmutableList()));
  }

  /** Returns false as soon as a copy loops. */
  private boolean follow(Arrival arrival) {
    if (arrival.onStack || arrival.tooDeep || ++hopCount > MAX_HOPS) {
      if (recording != null) {
        recording.addLoop(arrival);
      }
      return false;
    }
    Move move = arrival.move(failure);
    if (recording != null) {
      recording.enter(arrival, move);
    }
    for (int link : move.consultedLinks) {
      consulted.set(link);
    }
    if (!move.deliveries.isEmpty()) {
      deliveries.addAll(move.deliveries);
    }
    arrival.onStack = true;
    boolean ends = true;
    for (int i = 0; ends && i < move.next.length; i++) {
      ends = failure.hasLink(move.nextLinks[i]) || follow(move.next[i]);
    }
    arrival.onStack = false;
    if (recording != null) {
      recording.leave();
    }
    return ends;
  }

  private Outcome judge(Probe probe) {
    Arrival start = probe.start;
    for (Hop.Output delivery : deliveries) {
      if (!delivery.tags().equals(start.packet.tags())
          || !delivery.packet().labels().isEmpty()
          || !delivery.packet().transport().equals(start.packet.transport())
          || delivery.port().equals(start.port)
          || !delivery.port().equals(probe.target.orElse(delivery.port()))) {
        return Outcome.MISDELIVERED;
      }
    }
    if (deliveries.size() > 1
        && deliveries.stream().map(Hop.Output::port).distinct().count() < deliveries.size()) {
      return Outcome.MISDELIVERED;
    }
    if (probe.target.isPresent()) {
      boolean arrived = !deliveries.isEmpty() || probe.target.get().equals(start.port);
      return arrived ? Outcome.DELIVERED : Outcome.BLACK_HOLE;
    }
    Components components = network.components(failure);
    long reachable =
        fabric.edgePorts().stream()
            .filter(port -> components.connected(start.node, fabric.node(port.dpid())))
            .count();
    return deliveries.size() == reachable - 1 ? Outcome.DELIVERED : Outcome.BLACK_HOLE;
  }

  /** Excuses a unicast packet that had no way left. */
  private Outcome excuse(Outcome outcome, Probe probe, Failure failure) {
    return outcome == Outcome.BLACK_HOLE
            && probe.target.isPresent()
            && !network.components(failure).connected(probe.start.node, probe.targetNode)
        ? Outcome.PARTITIONED
        : outcome;
  }

  /** A packet about to enter the network. */
  static final class Probe {
    private final Arrival start;
    private final Optional<SwitchPort> target;
    private final int targetNode;

    private Probe(Arrival start, Optional<SwitchPort> target, int targetNode) {
      this.start = start;
      this.target = target;
      this.targetNode = targetNode;
    }
  }

  /** The detail that only a trace needs. */
  private final class Recording {
    /** A storm is clear long before this many hops. */
    private static final int MAX_RECORDED = 100_000;

    private final Optional<SwitchPort> target;
    private final ImmutableList.Builder<Hop> hops = ImmutableList.builder();
    private final List<Arrival> stack = new ArrayList<>();
    private List<Arrival> path = List.of();
    private boolean arrived;

    Recording(Optional<SwitchPort> target) {
      this.target = target;
    }

    void enter(Arrival arrival, Move move) {
      stack.add(arrival);
      if (hopCount > MAX_RECORDED) {
        return;
      }
      hops.add(arrival.hop(failure, link -> {}));
      if (path.isEmpty() || (target.isPresent() && !arrived)) {
        path = List.copyOf(stack);
        arrived =
            move.deliveries.stream().anyMatch(copy -> target.equals(Optional.of(copy.port())));
      }
    }

    void leave() {
      stack.remove(stack.size() - 1);
    }

    void addLoop(Arrival again) {
      path = ImmutableList.<Arrival>builder().addAll(stack).add(again).build();
    }

    /** A switch that is down runs no rule. */
    void addDead(Arrival start) {
      hops.add(
          Hop.of(
              start.port,
              start.packet,
              ImmutableList.of(),
              ImmutableList.of(),
              ImmutableList.of()));
      path = List.of(start);
    }
  }
}
