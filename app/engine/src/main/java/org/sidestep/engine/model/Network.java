package org.sidestep.engine.model;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An immutable multigraph. Parallel links, bridges and several components are all ordinary.
 *
 * <p>Algorithms name nodes and links by their position in {@link #nodes} and {@link #links}. An
 * <em>arc</em> is one direction of a link: arc {@code 2l} runs from the source of link {@code l} to
 * its target, and arc {@code 2l + 1} runs back.
 */
public final class Network {
  /** Stands for no node, link or arc. */
  public static final int NONE = -1;

  private final ImmutableList<Node> nodes;
  private final ImmutableList<Link> links;
  private final ImmutableMap<String, Integer> nodeIndex;
  private final ImmutableMap<String, Integer> linkIndex;
  private final int[] heads;
  private final double[] costs;
  private final int[] firstArc;
  private final int[] arcsByTail;

  private Network(Builder builder) {
    nodes = ImmutableList.copyOf(builder.nodes);
    links = ImmutableList.copyOf(builder.links);
    nodeIndex = ImmutableMap.copyOf(builder.nodeIndex);
    linkIndex = ImmutableMap.copyOf(builder.linkIndex);
    heads = new int[2 * links.size()];
    costs = new double[heads.length];
    for (int l = 0; l < links.size(); l++) {
      Link link = links.get(l);
      heads[2 * l] = requireNonNull(nodeIndex.get(link.target()));
      heads[2 * l + 1] = requireNonNull(nodeIndex.get(link.source()));
      costs[2 * l] = link.forward().cost();
      costs[2 * l + 1] = link.reverse().cost();
    }
    firstArc = new int[nodes.size() + 1];
    for (int head : heads) {
      firstArc[head + 1]++;
    }
    for (int node = 0; node < nodes.size(); node++) {
      firstArc[node + 1] += firstArc[node];
    }
    arcsByTail = new int[heads.length];
    int[] next = firstArc.clone();
    for (int arc = 0; arc < heads.length; arc++) {
      arcsByTail[next[heads[reverse(arc)]]++] = arc;
    }
  }

  public static Builder builder() {
    return new Builder();
  }

  public ImmutableList<Node> nodes() {
    return nodes;
  }

  public ImmutableList<Link> links() {
    return links;
  }

  public int nodeCount() {
    return nodes.size();
  }

  public int linkCount() {
    return links.size();
  }

  /** The position of the node with this id, or {@link #NONE}. */
  public int nodeIndex(String id) {
    return nodeIndex.getOrDefault(id, NONE);
  }

  /** The position of the link with this id, or {@link #NONE}. */
  public int linkIndex(String id) {
    return linkIndex.getOrDefault(id, NONE);
  }

  public int degree(int node) {
    return firstArc[node + 1] - firstArc[node];
  }

  /** The {@code i}th arc that leaves {@code node}, in the order of the links. */
  public int arcFrom(int node, int i) {
    return arcsByTail[firstArc[node] + i];
  }

  public int head(int arc) {
    return heads[arc];
  }

  public int tail(int arc) {
    return heads[reverse(arc)];
  }

  public double cost(int arc) {
    return costs[arc];
  }

  /** In bit/s, or infinite if it is unknown. */
  public double capacity(int arc) {
    Link link = links.get(linkOf(arc));
    return (arc % 2 == 0 ? link.forward() : link.reverse())
        .capacity()
        .map(Bandwidth::bitsPerSecond)
        .orElse(Double.POSITIVE_INFINITY);
  }

  public static int linkOf(int arc) {
    return arc >> 1;
  }

  public static int reverse(int arc) {
    return arc ^ 1;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Network
        && nodes.equals(((Network) other).nodes)
        && links.equals(((Network) other).links);
  }

  @Override
  public int hashCode() {
    return Objects.hash(nodes, links);
  }

  @Override
  public String toString() {
    return nodes.size() + " nodes, " + links.size() + " links";
  }

  /** Refuses each contradiction as it is added, so that a reader can say where it stands. */
  public static final class Builder {
    private final List<Node> nodes = new ArrayList<>();
    private final List<Link> links = new ArrayList<>();
    private final Map<String, Integer> nodeIndex = new HashMap<>();
    private final Map<String, Integer> linkIndex = new HashMap<>();
    private final Map<Dpid, String> dpids = new HashMap<>();

    private Builder() {}

    /** Adds a node whose id and datapath id are new. */
    public Builder add(Node node) {
      if (nodeIndex.containsKey(node.id())) {
        throw new InvalidInputException("node id '" + node.id() + "' is used twice");
      }
      String rival = node.dpid().map(dpid -> dpids.putIfAbsent(dpid, node.id())).orElse(null);
      if (rival != null) {
        throw new InvalidInputException(
            "nodes '" + rival + "' and '" + node.id() + "' have the same dpid");
      }
      nodeIndex.put(node.id(), nodes.size());
      nodes.add(node);
      return this;
    }

    /** Adds a link, with a new id, between two different nodes that were added before. */
    public Builder add(Link link) {
      for (String end : List.of(link.source(), link.target())) {
        if (!nodeIndex.containsKey(end)) {
          throw new InvalidInputException(
              "link '" + link.id() + "' names unknown node '" + end + "'");
        }
      }
      if (link.source().equals(link.target())) {
        throw new InvalidInputException(
            "link '" + link.id() + "' joins node '" + link.source() + "' to itself");
      }
      if (linkIndex.putIfAbsent(link.id(), links.size()) != null) {
        throw new InvalidInputException("link id '" + link.id() + "' is used twice");
      }
      links.add(link);
      return this;
    }

    public Network build() {
      return new Network(this);
    }
  }
}
