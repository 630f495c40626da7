package org.sidestep.engine.plan;

import static org.sidestep.engine.model.Network.NONE;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;

/** Which nodes and links of the present network are those of a plan. */
final class Matching {
  final Network planned;
  final Network present;

  /** By planned node: the present one, or none. */
  final int[] nodes;

  /** By planned link: the present arc that runs from its source to its target, or none. */
  final int[] links;

  private final BitSet taken = new BitSet();
  private final IntFunction<String> plannedName;

  /** Of parallel links, those that are the {@code same} pair up first, and the rest in order. */
  private Matching(
      Network planned,
      Network present,
      IntUnaryOperator node,
      BiPredicate<Integer, Integer> same,
      IntFunction<String> plannedName) {
    this.planned = planned;
    this.present = present;
    this.plannedName = plannedName;
    nodes = IntStream.range(0, planned.nodeCount()).map(node).toArray();
    links = new int[planned.linkCount()];
    Arrays.fill(links, NONE);
    pair(same);
    pair((link, arc) -> true);
  }

  static Matching byName(Network planned, Network present) {
    return new Matching(
        planned,
        present,
        node -> present.nodeIndex(planned.nodes().get(node).id()),
        (link, arc) -> present.linkIndex(planned.links().get(link).id()) == Network.linkOf(arc),
        node -> "'" + planned.nodes().get(node).id() + "'");
  }

  /** What the present fabric avoids is priced out. */
  static Matching byWiring(Fabric planned, Fabric present) {
    return new Matching(
        planned.network(),
        present.routeAvoidance().priced(present.network()),
        node -> present.node(planned.dpid(node)),
        (link, arc) ->
            planned.port(2 * link) == present.port(arc)
                && planned.port(2 * link + 1) == present.port(Network.reverse(arc)),
        node ->
            "'"
                + planned.network().nodes().get(node).id()
                + "' ("
                + planned.dpid(node).uri()
                + ")");
  }

  private void pair(BiPredicate<Integer, Integer> same) {
    for (int link = 0; link < links.length; link++) {
      int source = nodes[planned.tail(2 * link)];
      int target = nodes[planned.head(2 * link)];
      for (int i = 0; links[link] == NONE && source != NONE && i < present.degree(source); i++) {
        int arc = present.arcFrom(source, i);
        if (present.head(arc) == target
            && !taken.get(Network.linkOf(arc))
            && same.test(link, arc)) {
          links[link] = arc;
          taken.set(Network.linkOf(arc));
        }
      }
    }
  }

  /** The present nodes that the plan lacks. */
  IntStream newNodes() {
    BitSet known = new BitSet();
    Arrays.stream(nodes).filter(node -> node != NONE).forEach(known::set);
    return IntStream.range(0, present.nodeCount()).filter(node -> !known.get(node));
  }

  IntStream newLinks() {
    return IntStream.range(0, present.linkCount()).filter(link -> !taken.get(link));
  }

  /** The first thing that only one of the two has. */
  Optional<String> difference() {
    return first(
            missing(nodes), node -> "the plan's node " + plannedName.apply(node) + " is missing")
        .or(
            () ->
                first(
                    newNodes(),
                    node -> "node '" + present.nodes().get(node).id() + "' is not in the plan"))
        .or(
            () ->
                first(missing(links), link -> "the plan's " + name(planned, link) + " is missing"))
        .or(() -> first(newLinks(), link -> name(present, link) + " is not in the plan"));
  }

  private static IntStream missing(int[] matches) {
    return IntStream.range(0, matches.length).filter(index -> matches[index] == NONE);
  }

  private static Optional<String> first(IntStream positions, IntFunction<String> describe) {
    return positions.mapToObj(describe).findFirst();
  }

  private static String name(Network network, int position) {
    Link link = network.links().get(position);
    return String.format(
        "link '%s' between '%s' and '%s'", link.id(), link.source(), link.target());
  }
}
