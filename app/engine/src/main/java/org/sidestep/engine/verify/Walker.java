package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/**
 * Follows packets from switch to switch, on one thread. It remembers what each switch did with each
 * packet, so a walk under another failure runs rules only where that failure shows.
 */
final class Walker {
  /** Only a loop that pushes a tag each time round gets this deep; its headers never repeat. */
  private static final int MAX_TAGS = 8;

  /** Copies that multiply beyond this are a storm, whether or not one of them ever returns. */
  private static final int MAX_HOPS = 5_000_000;

  private final SimulatedNetwork network;
  private final Fabric fabric;
  private final boolean forgetSource;
  private final Map<List<Object>, Arrival> arrivals = new HashMap<>();

  private final List<Hop.Output> deliveries = new ArrayList<>();
  private final List<Arrival> stack = new ArrayList<>();
  private final BitSet consulted = new BitSet();
  private int[] failed = {};
  private int hopCount;
  private @Nullable Recording recording;

  /** With {@code forgetSource}, packets from different hosts share what is remembered. */
  Walker(SimulatedNetwork network, boolean forgetSource) {
    this.network = network;
    this.fabric = network.fabric();
    this.forgetSource = forgetSource;
  }

  /** A packet entering at an edge port, bound for one port or, with no target, for all others. */
  Probe probe(SwitchPort from, Packet packet, Optional<SwitchPort> target) {
    return new Probe(new Arrival(from, packet), target);
  }

  Outcome walk(Probe probe, int[] failedLinks) {
    failed = failedLinks;
    hopCount = 0;
    deliveries.clear();
    consulted.clear();
    return follow(probe.start) ? judge(probe) : Outcome.LOOP;
  }

  /** The links whose state the last walk depended on. Any other may fail without effect on it. */
  BitSet consulted() {
    return (BitSet) consulted.clone();
  }

  Trace trace(Probe probe, int[] failedLinks) {
    Recording record = new Recording(probe.target);
    recording = record;
    Outcome outcome = walk(probe, failedLinks);
    recording = null;
    Network graph = fabric.network();
    return Trace.of(
        outcome,
        Arrays.stream(failedLinks)
            .mapToObj(l -> graph.links().get(l).id())
            .collect(toImmutableList()),
        record.hops.build(),
        record.path.stream().map(at -> graph.nodes().get(at.node).id()).collect(toImmutableList()));
  }

  /** Returns false as soon as a copy loops. */
  private boolean follow(Arrival arrival) {
    if (arrival.onStack || arrival.tooDeep || ++hopCount > MAX_HOPS) {
      if (recording != null) {
        recording.path = ImmutableList.<Arrival>builder().addAll(stack).add(arrival).build();
      }
      return false;
    }
    Move move = arrival.move();
    if (recording != null) {
      stack.add(arrival);
      recording.add(move);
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
      ends = Ints.contains(failed, move.nextLinks[i]) || follow(move.next[i]);
    }
    arrival.onStack = false;
    if (recording != null) {
      stack.remove(stack.size() - 1);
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
    if (probe.target.isPresent()
        && (!deliveries.isEmpty() || probe.target.get().equals(start.port))) {
      return Outcome.DELIVERED;
    }
    Components components = network.components(failed);
    Predicate<SwitchPort> reachable =
        port -> components.connected(start.node, fabric.node(port.dpid()));
    if (probe.target.isPresent()) {
      return reachable.test(probe.target.get()) ? Outcome.BLACK_HOLE : Outcome.PARTITIONED;
    }
    long others = fabric.edgePorts().stream().filter(reachable).count() - 1;
    return deliveries.size() == others ? Outcome.DELIVERED : Outcome.BLACK_HOLE;
  }

  /** A packet about to enter the network. */
  static final class Probe {
    private final Arrival start;
    private final Optional<SwitchPort> target;

    private Probe(Arrival start, Optional<SwitchPort> target) {
      this.start = start;
      this.target = target;
    }
  }

  /** A packet coming in by a port. A copy that arrives in the same way twice is in a loop. */
  private final class Arrival {
    private final SwitchPort port;
    private final int node;
    private final Packet packet;
    private final boolean tooDeep;
    private final Map<List<Integer>, Move> underFailures = new HashMap<>(2);
    private @Nullable Move intact;
    private boolean onStack;

    Arrival(SwitchPort port, Packet packet) {
      this.port = port;
      this.node = fabric.node(port.dpid());
      this.packet = packet;
      this.tooDeep = packet.tags().size() > MAX_TAGS;
    }

    Move move() {
      if (intact == null) {
        intact = new Move(this, List.of());
      }
      for (int link : failed) {
        if (Ints.contains(intact.consultedLinks, link)) {
          return underFailures.computeIfAbsent(failedHere(), down -> new Move(this, down));
        }
      }
      return intact;
    }

    private List<Integer> failedHere() {
      List<Integer> here = new ArrayList<>(failed.length);
      for (int link : failed) {
        if (fabric.network().head(2 * link) == node || fabric.network().tail(2 * link) == node) {
          here.add(link);
        }
      }
      return here;
    }
  }

  /** A hop, with where its copies go. */
  private final class Move {
    private final Hop hop;
    private final int[] consultedLinks;
    private final Arrival[] next;
    private final int[] nextLinks;
    private final List<Hop.Output> deliveries = new ArrayList<>(0);

    Move(Arrival from, List<Integer> down) {
      Dpid dpid = from.port.dpid();
      List<Integer> links = new ArrayList<>();
      IntPredicate portUp =
          port -> {
            int arc = network.arc(dpid, port);
            if (arc == Network.NONE) {
              return network.hasCarrier(dpid, port);
            }
            links.add(Network.linkOf(arc));
            return !down.contains(Network.linkOf(arc));
          };
      hop = network.switchAt(from.node).process(from.port, from.packet, portUp);
      int watched = links.size();
      Mac source = forgetSource ? Mac.of(0) : from.packet.source();
      List<Arrival> onward = new ArrayList<>();
      for (Hop.Output output : hop.outputs()) {
        int arc = fabric.arc(output.port());
        if (arc != Network.NONE) {
          SwitchPort far = fabric.start(Network.reverse(arc));
          Packet packet = output.packet().from(source);
          onward.add(
              arrivals.computeIfAbsent(List.of(far, packet), key -> new Arrival(far, packet)));
          links.add(Network.linkOf(arc));
        } else if (fabric.edgePorts().contains(output.port())) {
          deliveries.add(output);
        }
      }
      next = onward.toArray(new Arrival[0]);
      nextLinks = Ints.toArray(links.subList(watched, links.size()));
      consultedLinks = Ints.toArray(links);
    }
  }

  /** The detail that only a trace needs. */
  private final class Recording {
    /** A storm is clear long before this many hops. */
    private static final int MAX_RECORDED = 100_000;

    private final Optional<SwitchPort> target;
    private final ImmutableList.Builder<Hop> hops = ImmutableList.builder();
    private List<Arrival> path = List.of();
    private boolean arrived;

    Recording(Optional<SwitchPort> target) {
      this.target = target;
    }

    void add(Move move) {
      if (hopCount > MAX_RECORDED) {
        return;
      }
      hops.add(move.hop);
      if (path.isEmpty() || (target.isPresent() && !arrived)) {
        path = List.copyOf(stack);
        arrived =
            move.deliveries.stream().anyMatch(copy -> target.equals(Optional.of(copy.port())));
      }
    }
  }
}
