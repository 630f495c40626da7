package org.sidestep.engine.model;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What is down at one time: some links, and some switches with all their links. Immutable. */
public final class Failure {
  public static final String NODE_PREFIX = "node:";
  public static final String GROUP_PREFIX = "srlg:";

  private static final Failure NOTHING = new Failure("", IntStream.empty(), IntStream.empty());

  private final String name;
  private final int[] links;
  private final BitSet down = new BitSet();
  private final BitSet nodes = new BitSet();

  private Failure(String name, IntStream links, IntStream nodes) {
    this.name = name;
    links.forEach(down::set);
    nodes.forEach(this.nodes::set);
    this.links = down.stream().toArray();
  }

  /** The normal state. */
  public static Failure none() {
    return NOTHING;
  }

  public static Failure link(Network network, int link) {
    return new Failure(network.links().get(link).id(), IntStream.of(link), IntStream.empty());
  }

  public static Failure node(Network network, int node) {
    return new Failure(
        NODE_PREFIX + network.nodes().get(node).id(),
        IntStream.range(0, network.degree(node)).map(i -> Network.linkOf(network.arcFrom(node, i))),
        IntStream.of(node));
  }

  /** All the links of a shared-risk group. Refuses a group that no link is in. */
  public static Failure group(Network network, String group) {
    Failure failure =
        new Failure(
            GROUP_PREFIX + group,
            IntStream.range(0, network.linkCount())
                .filter(link -> network.links().get(link).srlgs().contains(group)),
            IntStream.empty());
    if (failure.linkCount() == 0) {
      throw new InvalidInputException("no link is in the shared-risk group '" + group + "'");
    }
    return failure;
  }

  /** Several failures at once. */
  public static Failure all(Collection<Failure> parts) {
    return new Failure(
        parts.stream()
            .map(Failure::name)
            .filter(name -> !name.isEmpty())
            .distinct()
            .collect(joining("+")),
        parts.stream().flatMapToInt(Failure::links),
        parts.stream().flatMapToInt(Failure::nodes));
  }

  /** A link's id, {@code node:ID} or {@code srlg:NAME}; several are joined by {@code +}. */
  public String name() {
    return name;
  }

  /** The positions of the links that are down, in ascending order. */
  public IntStream links() {
    return Arrays.stream(links);
  }

  /** The positions of the switches that are down. */
  public IntStream nodes() {
    return nodes.stream();
  }

  public int linkCount() {
    return links.length;
  }

  /** The {@code i}th of {@link #links}, for inner loops. */
  public int linkAt(int i) {
    return links[i];
  }

  public boolean hasLink(int link) {
    return down.get(link);
  }

  /** Whether the arc's link is down. */
  public boolean blocks(int arc) {
    return down.get(Network.linkOf(arc));
  }

  /** Whether the switch itself is down. */
  public boolean hasNode(int node) {
    return nodes.get(node);
  }

  /** The same nodes, and the links that are up in their order. */
  public Network whatIsLeft(Network network) {
    Network.Builder left = Network.builder();
    network.nodes().forEach(left::add);
    IntStream.range(0, network.linkCount())
        .filter(link -> !hasLink(link))
        .forEach(link -> left.add(network.links().get(link)));
    return left.build();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Failure
        && name.equals(((Failure) other).name)
        && down.equals(((Failure) other).down)
        && nodes.equals(((Failure) other).nodes);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
