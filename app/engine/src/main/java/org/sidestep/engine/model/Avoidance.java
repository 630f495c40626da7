package org.sidestep.engine.model;

import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The links and switches of one network that work, but are to carry traffic only where no other
 * path exists. An avoided switch still sends and receives its own. Immutable.
 */
public final class Avoidance {
  private static final Avoidance NOTHING = new Avoidance(new BitSet(), new BitSet());

  private final BitSet links;
  private final BitSet nodes;

  private Avoidance(BitSet links, BitSet nodes) {
    this.links = links;
    this.nodes = nodes;
  }

  public static Avoidance none() {
    return NOTHING;
  }

  public static Avoidance ofLink(int link) {
    return new Avoidance(only(link), new BitSet());
  }

  static Avoidance ofLinks(BitSet links) {
    return new Avoidance((BitSet) links.clone(), new BitSet());
  }

  public static Avoidance ofNode(int node) {
    return new Avoidance(new BitSet(), only(node));
  }

  public Avoidance and(Avoidance other) {
    return new Avoidance(union(links, other.links), union(nodes, other.nodes));
  }

  public boolean isEmpty() {
    return links.isEmpty() && nodes.isEmpty();
  }

  /** Whether traffic for a destination, which may be none, should keep off an arc. */
  public boolean bars(Network network, int arc, int destination) {
    int head = network.head(arc);
    return links.get(Network.linkOf(arc)) || (head != destination && nodes.get(head));
  }

  /** The same network, in which each barred arc costs more than any path without one. */
  public Network priced(Network network) {
    if (isEmpty()) {
      return network;
    }
    double maxMetric =
        1 + IntStream.range(0, 2 * network.linkCount()).mapToDouble(network::cost).sum();
    Network.Builder priced = Network.builder();
    network.nodes().forEach(priced::add);
    for (int index = 0; index < network.linkCount(); index++) {
      Link link = network.links().get(index);
      priced.add(
          link.toBuilder()
              .forward(
                  link.forward().dearerBy(bars(network, 2 * index, Network.NONE) ? maxMetric : 0))
              .reverse(
                  link.reverse()
                      .dearerBy(bars(network, 2 * index + 1, Network.NONE) ? maxMetric : 0))
              .build());
    }
    return priced.build();
  }

  private static BitSet only(int position) {
    BitSet set = new BitSet();
    set.set(position);
    return set;
  }

  private static BitSet union(BitSet first, BitSet second) {
    BitSet both = (BitSet) first.clone();
    both.or(second);
    return both;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Avoidance
        && links.equals(((Avoidance) other).links)
        && nodes.equals(((Avoidance) other).nodes);
  }

  @Override
  public int hashCode() {
    return Objects.hash(links, nodes);
  }
}
