package org.sidestep.engine.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;

/**
 * Remembers what each switch did with each packet, so that a walk from another host or under
 * another failure runs rules only where the difference shows. For one thread.
 */
final class Arrivals {
  /** Only a loop that pushes a tag each time round gets this deep; its headers never repeat. */
  private static final int MAX_TAGS = 8;

  /** The size of a tag, and of a label. */
  private static final int HEADER_BYTES = 4;

  private static final Mac NOBODY = Mac.of(0);

  private final SimulatedNetwork network;
  private final Fabric fabric;
  private final Packet sent;
  private final int size;
  private final boolean forgetSource;
  private final @Nullable Classifier classifier;
  private final Map<Key, Arrival> known = new HashMap<>();

  /** Takes what {@link Walker} does. */
  Arrivals(
      SimulatedNetwork network,
      Packet sent,
      int size,
      boolean forgetSource,
      @Nullable Classifier classifier) {
    this.network = network;
    this.fabric = network.fabric();
    this.sent = sent;
    this.size = size;
    this.forgetSource = forgetSource;
    this.classifier = classifier;
  }

  /** One tag of the network's does not count towards an MTU. What the host sent is in its size. */
  private @Nullable Oversize oversize(int arc, Packet packet) {
    int labels = packet.labels().size() - sent.labels().size();
    int tags = Math.max(0, packet.tags().size() - sent.tags().size() - 1);
    int onLink = size + HEADER_BYTES * (labels + tags);
    if (size == 0 || onLink <= network.mtu(arc)) {
      return null;
    }
    Network graph = fabric.network();
    return Oversize.of(
        graph.links().get(Network.linkOf(arc)).id(),
        graph.nodes().get(graph.tail(arc)).id(),
        network.mtu(arc),
        size,
        onLink);
  }

  Arrival atEdge(SwitchPort port, Packet packet) {
    return new Arrival(port, fabric.node(port.dpid()), packet);
  }

  private Arrival over(int arc, Packet packet) {
    return known.computeIfAbsent(
        new Key(arc, packet),
        key -> new Arrival(network.end(arc), fabric.network().head(arc), packet));
  }

  /** A packet coming in by a port. A copy that arrives like this twice is in a loop. */
  final class Arrival {
    final SwitchPort port;
    final int node;
    final Packet packet;
    final boolean tooDeep;
    boolean onStack;

    @Nullable UnicastPath path;

    private @Nullable Move intact;
    private @Nullable Map<List<Integer>, Move> underFailures;

    private Arrival(SwitchPort port, int node, Packet packet) {
      this.port = port;
      this.node = node;
      this.packet = packet;
      this.tooDeep = packet.tags().size() > MAX_TAGS;
    }

    Move move(Failure failure) {
      if (intact == null) {
        intact = new Move(this, Failure.none());
      }
      for (int link : intact.consultedLinks) {
        if (failure.hasLink(link)) {
          if (underFailures == null) {
            underFailures = new HashMap<>(4);
          }
          return underFailures.computeIfAbsent(downHere(failure), down -> new Move(this, failure));
        }
      }
      return intact;
    }

    /** Runs the switch's rules, and tells of each link whose state they ask for. */
    Hop hop(Failure failure, IntConsumer watched, SimulatedSwitch.EditListener listener) {
      Dpid dpid = port.dpid();
      return network
          .switchAt(node)
          .process(
              port,
              packet,
              watch -> {
                int arc = network.arc(node, watch);
                if (arc == Network.NONE) {
                  return network.hasCarrier(dpid, watch);
                }
                watched.accept(Network.linkOf(arc));
                return !failure.blocks(arc);
              },
              listener);
    }

    private List<Integer> downHere(Failure failure) {
      List<Integer> here = new ArrayList<>(2);
      for (int i = 0; i < failure.linkCount(); i++) {
        int link = failure.linkAt(i);
        if (fabric.network().head(2 * link) == node || fabric.network().tail(2 * link) == node) {
          here.add(link);
        }
      }
      return here;
    }
  }

  /** Where the copies of one hop go. */
  final class Move {
    final int[] consultedLinks;
    final Arrival[] next;
    final int[] nextLinks;
    final List<Hop.Output> deliveries;

    /** The packets, as hosts send them, that would make the same move. */
    int alike = Bdd.ALL;

    /** A link that a copy is sent onto and does not fit. */
    @Nullable Oversize oversize;

    private Move(Arrival from, Failure failure) {
      List<Integer> links = new ArrayList<>(2);
      Hop hop = from.hop(failure, links::add, this::editing);
      if (classifier != null) {
        int sameActions =
            from.intact == null
                ? classifier.alike(network.switchAt(from.node), hop, sent)
                : from.intact.alike;
        alike = classifier.space().sets().and(alike, sameActions);
      }
      int watched = links.size();
      List<Hop.Output> delivered = new ArrayList<>();
      List<Arrival> onward = new ArrayList<>(1);
      for (Hop.Output output : hop.outputs()) {
        int arc = network.arc(from.node, output.port().port());
        if (arc != Network.NONE) {
          Packet packet = output.packet();
          onward.add(
              over(arc, forgetSource ? packet.between(NOBODY, packet.destination()) : packet));
          oversize = oversize == null ? oversize(arc, packet) : oversize;
          links.add(Network.linkOf(arc));
        } else if (fabric.edgePorts().contains(output.port())) {
          delivered.add(output);
        }
      }
      deliveries = List.copyOf(delivered);
      next = onward.toArray(new Arrival[0]);
      consultedLinks = new int[links.size()];
      Arrays.setAll(consultedLinks, links::get);
      nextLinks = Arrays.copyOfRange(consultedLinks, watched, consultedLinks.length);
    }

    private void editing(Packet before, List<Action> actions, int index) {
      if (classifier != null) {
        int sameResult = classifier.editedAlike(before, actions, index, sent);
        alike = classifier.space().sets().and(alike, sameResult);
      }
    }

    boolean forks() {
      return next.length + deliveries.size() > 1;
    }
  }

  /** Hashes only what differs between the packets of one walker. */
  private static final class Key {
    private final int arc;
    private final Packet packet;

    Key(int arc, Packet packet) {
      this.arc = arc;
      this.packet = packet;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key
          && arc == ((Key) other).arc
          && packet.equals(((Key) other).packet);
    }

    @Override
    public int hashCode() {
      int headers = 31 * (31 * packet.tags().hashCode() + packet.labels().hashCode());
      return (headers + packet.source().hashCode()) * 0x9e37_79b9 + arc;
    }
  }
}
