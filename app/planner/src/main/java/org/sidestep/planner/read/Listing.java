package org.sidestep.planner.read;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.Network;

/** What a parser found in a file, before it has any meaning. */
final class Listing {
  final List<Entry> nodes = new ArrayList<>();
  final List<Entry> edges = new ArrayList<>();

  /** Whether an edge is one direction of a link, unless its own {@code directed} says otherwise. */
  boolean directed;

  /** Whether edge ids must be unique. Other tools fill them in partly, or per pair of nodes. */
  boolean strictEdgeIds;

  /** Reads the file's scope, once its network is known. */
  Function<Network, Scope> scope = network -> Scope.everything();

  private final Set<String> mentioned = new HashSet<>();

  void addNode(Entry node) {
    nodes.add(node);
    Limits.NODES.check(nodes.size(), node.place());
  }

  void addEdge(Entry edge) {
    edges.add(edge);
    Limits.LINKS.check(directed ? (edges.size() + 1) / 2 : edges.size(), edge.place());
  }

  /** For the formats in which a node exists by being the end of an edge. */
  Entry addEdgeAndEnds(Place place, String source, String target) {
    for (String end : List.of(source, target)) {
      if (mentioned.add(end)) {
        Entry node = new Entry(place);
        node.putText("id", end, place);
        addNode(node);
      }
    }
    Entry edge = new Entry(place);
    edge.putText("source", source, place);
    edge.putText("target", target, place);
    addEdge(edge);
    return edge;
  }

  /** For the formats that do not say: edges are arcs if each has an opposite. */
  void inferDirection(Consumer<String> warnings) {
    Multiset<List<String>> ends = HashMultiset.create();
    for (Entry edge : edges) {
      List<String> pair = ends(edge);
      if (!pair.get(0).equals(pair.get(1))) {
        ends.add(pair);
      }
    }
    directed =
        !ends.isEmpty()
            && ends.stream().allMatch(e -> ends.count(e) == ends.count(Lists.reverse(e)));
    if (directed) {
      warnings.accept("every link is listed in both directions, so each such pair is one link");
      return;
    }
    edges.stream()
        .filter(edge -> ends.contains(Lists.reverse(ends(edge))))
        .findFirst()
        .ifPresent(
            edge ->
                warnings.accept(
                    edge.place()
                        + ": only some links, like this one, are listed in both directions;"
                        + " each such pair is two parallel links"));
  }

  private static List<String> ends(Entry edge) {
    return List.of(
        edge.required("link", "source", Entry::id), edge.required("link", "target", Entry::id));
  }
}
