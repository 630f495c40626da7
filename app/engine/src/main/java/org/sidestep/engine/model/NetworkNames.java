package org.sidestep.engine.model;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.SetMultimap;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Finds the node or link that a person means, or refuses the name and suggests another. */
public final class NetworkNames {
  private static final int MOST_LISTED = 5;

  private final Network network;
  private final SetMultimap<String, Integer> exact = LinkedHashMultimap.create();
  private final SetMultimap<String, Integer> folded = LinkedHashMultimap.create();

  public NetworkNames(Network network) {
    this.network = network;
    for (int index = 0; index < network.nodeCount(); index++) {
      Node node = network.nodes().get(index);
      String uri = node.dpid().map(Dpid::uri).orElse(node.id());
      for (String name : List.of(node.id(), node.label().orElse(node.id()), uri)) {
        exact.put(name, index);
        folded.put(fold(name), index);
      }
    }
  }

  /**
   * The position of a node, by id, else by label or {@code of:} name, else by those in any case.
   */
  public int node(String name) {
    return findNode(name)
        .orElseThrow(
            () -> new InvalidInputException("no node is called '" + name + "'" + nodeHint(name)));
  }

  /** As {@link #node}, but only a name that several nodes share is refused. */
  public Optional<Integer> findNode(String name) {
    Set<Integer> found = nodes(name);
    if (found.size() > 1) {
      List<String> ids =
          found.stream().map(node -> network.nodes().get(node).id()).collect(toImmutableList());
      throw new InvalidInputException(
          found.size() + " nodes are labelled '" + name + "'; give an id: " + listed(ids));
    }
    return found.stream().findFirst();
  }

  public boolean isNode(String name) {
    return !nodes(name).isEmpty();
  }

  /** Every name that a node has. */
  public Set<String> nodeNames() {
    return exact.keySet();
  }

  /** The position of a link, by its id, or as {@code A-B} with its two nodes in either order. */
  public int link(String name) {
    if (network.linkIndex(name) != Network.NONE) {
      return network.linkIndex(name);
    }
    Set<Integer> found = new TreeSet<>();
    for (int dash = name.indexOf('-'); dash >= 0; dash = name.indexOf('-', dash + 1)) {
      Set<Integer> heads = nodes(name.substring(dash + 1));
      for (int tail : nodes(name.substring(0, dash))) {
        for (int i = 0; i < network.degree(tail); i++) {
          if (heads.contains(network.head(network.arcFrom(tail, i)))) {
            found.add(Network.linkOf(network.arcFrom(tail, i)));
          }
        }
      }
    }
    List<String> ids = Lists.transform(network.links(), Link::id);
    if (found.isEmpty()) {
      throw new InvalidInputException(
          "no link is called '" + name + "'" + Suggestions.hint(name, ids));
    }
    if (found.size() > 1) {
      throw new InvalidInputException(
          (found.size() + " links fit '" + name + "'; give an id: ")
              + listed(found.stream().map(ids::get).collect(toImmutableList())));
    }
    return Iterables.getOnlyElement(found);
  }

  private String nodeHint(String name) {
    return Suggestions.hint(name, nodeNames());
  }

  private Set<Integer> nodes(String name) {
    if (network.nodeIndex(name) != Network.NONE) {
      return Set.of(network.nodeIndex(name));
    }
    return exact.containsKey(name) ? exact.get(name) : folded.get(fold(name));
  }

  private static String listed(List<String> ids) {
    return ids.stream()
        .limit(MOST_LISTED)
        .collect(joining(", ", "", ids.size() > MOST_LISTED ? ", ..." : ""));
  }

  private static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).strip().toLowerCase(Locale.ROOT);
  }
}
