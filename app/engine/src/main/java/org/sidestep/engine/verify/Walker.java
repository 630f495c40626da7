package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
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
  private final int size;
  private final @Nullable Bdd sets;
  private final Arrivals arrivals;

  private final List<Hop.Output> deliveries = new ArrayList<>();
  private final BitSet consulted = new BitSet();
  private Failure failure = Failure.none();
  private int hopCount;
  private int alike = Bdd.ALL;
  private @Nullable Oversize oversize;
  private @Nullable Recording recording;

  /** A walker for one packet, which does not ask what others would fare alike. */
  Walker(SimulatedNetwork network, Packet sent, int size) {
    this(network, sent, size, false, null);
  }

  /**
   * A walker for packets that hosts send with these headers, whatever their MAC addresses.
   *
   * @param size their size in bytes, or zero if it does not matter
   * @param forgetSource whether packets from different hosts share what is remembered
   */
  Walker(
      SimulatedNetwork network,
      Packet sent,
      int size,
      boolean forgetSource,
      @Nullable Classifier classifier) {
    this.network = network;
    this.fabric = network.fabric();
    this.size = size;
    sets = classifier == null ? null : classifier.space().sets();
    arrivals = new Arrivals(network, sent, size, forgetSource, classifier);
  }

  /** The packets that would have fared the same in all walks since {@link #forgetAlike}. */
  int alike() {
    return alike;
  }

  void forgetAlike() {
    alike = Bdd.ALL;
  }

  /** Notes that a walk has rested on something that holds only for these packets. */
  void restrictAlike(int packets) {
    alike = both(alike, packets);
  }

  int both(int some, int others) {
    return sets == null ? Bdd.ALL : sets.and(some, others);
  }

  /** A packet entering at an edge port, bound for one port or, with no target, for all others. */
  Probe probe(SwitchPort from, Packet packet, Optional<SwitchPort> target) {
    int targetNode = target.map(port -> fabric.node(port.dpid())).orElse(Network.NONE);
    return new Probe(
        arrivals.atEdge(from, packet), target, targetNode, network.policy().intended(from, packet));
  }

  Outcome walk(Probe probe, Failure failure) {
    if (failure.hasNode(probe.start.node)) {
      consulted.clear();
      return Outcome.PARTITIONED;
    }
    return excuse(walk(probe, probe.start, failure), probe, failure);
  }

  /** Takes any unicast packet that does not arrive for a black hole. */
  Outcome walk(Probe probe, Arrival from, Failure failure) {
    this.failure = failure;
    hopCount = 0;
    deliveries.clear();
    consulted.clear();
    oversize = null;
    Outcome outcome = follow(from) ? judge(probe) : Outcome.LOOP;
    return oversize == null ? outcome : outcome.oversized();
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
   * A shortcut to all outcomes under up to one failure. All of a walker's probes must then have the
   * same target and headers, but for the source.
   *
   * @param exceptions is told the failures whose outcome may differ from the one returned
   * @return the outcome in the intact network; or null, with nothing told, if that is a violation
   *     or the packet is copied, denied or trapped
   */
  @Nullable Outcome failEach(Probe probe, FailureSet set, ObjIntConsumer<Outcome> exceptions) {
    if (probe.intended.isPresent()) {
      // The paths that are remembered hold for all sources, and the policy may not.
      return null;
    }
    UnicastPath.Judge judge = new UnicastPath.Judge(this, probe);
    UnicastPath path = UnicastPath.from(probe.start, set, judge);
    Outcome intact = path == null ? null : excuse(path.outcome(), probe, Failure.none());
    if (intact != Outcome.DELIVERED && intact != Outcome.PARTITIONED) {
      return null;
    }
    int ownSwitch = set.ofNode(probe.start.node);
    if (ownSwitch != Network.NONE) {
      exceptions.accept(Outcome.PARTITIONED, ownSwitch);
    }
    for (Map.Entry<Integer, Outcome> exception : UnicastPath.exceptions(probe.start, set, judge)) {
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
        record.path.stream().map(at -> graph.nodes().get(at.node).id()).collect(toImmutableList()),
        Optional.ofNullable(outcome == Outcome.MTU_TOO_SMALL ? oversize : null));
  }

  /** A means to trace the probe later, which does not keep what this walker remembers. */
  Function<Failure, Trace> tracer(Probe probe) {
    SimulatedNetwork switches = network;
    SwitchPort from = probe.start.port;
    Packet packet = probe.start.packet;
    Optional<SwitchPort> target = probe.target;
    int bytes = size;
    return failed -> switches.trace(from, packet, target, failed, bytes);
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
    restrictAlike(move.alike);
    oversize = oversize == null ? move.oversize : oversize;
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
    if (probe.intended.isPresent()) {
      return deliveries.isEmpty() ? probe.intended.get() : Outcome.MISDELIVERED;
    }
    Arrival start = probe.start;
    for (Hop.Output delivery : deliveries) {
      if (!delivery.tags().equals(start.packet.tags())
          || !delivery.packet().labels().equals(start.packet.labels())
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

  /** Excuses a unicast packet that had no path left. */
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

    /** The outcome that the edge policy wants, if that is not delivery. */
    private final Optional<Outcome> intended;

    private Probe(
        Arrival start, Optional<SwitchPort> target, int targetNode, Optional<Outcome> intended) {
      this.intended = intended;
      this.start = start;
      this.target = target;
      this.targetNode = targetNode;
    }

    /** The first label that the ingress switch pushes onto the packet in the intact network. */
    OptionalInt label() {
      Move move = start.move(Failure.none());
      List<Integer> labels = move.next.length == 1 ? move.next[0].packet.labels() : List.of();
      int pushed = labels.size() - start.packet.labels().size();
      return pushed > 0 ? OptionalInt.of(labels.get(pushed - 1)) : OptionalInt.empty();
    }

    /** The packets that the ingress switch treats the same in the intact network. */
    int alikeAtIngress() {
      return start.move(Failure.none()).alike;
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
      hops.add(arrival.hop(failure, link -> {}, (before, actions, index) -> {}));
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
              ImmutableList.of(),
              Optional.empty()));
      path = List.of(start);
    }
  }
}
