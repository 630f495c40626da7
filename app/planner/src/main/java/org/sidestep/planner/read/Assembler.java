package org.sidestep.planner.read;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** Makes a network of a file's entries: drops self-loops, pairs arcs and names links. */
final class Assembler {
  private final Listing listing;
  private final Consumer<String> warnings;

  /** The links in file order, each under the entry that began it. */
  private final Map<Entry, Link> links = new LinkedHashMap<>();

  private final Map<List<String>, Deque<Entry>> unpaired = new LinkedHashMap<>();

  private Assembler(Listing listing, Consumer<String> warnings) {
    this.listing = listing;
    this.warnings = warnings;
  }

  static Network assemble(Listing listing, Consumer<String> warnings) {
    if (listing.nodes.isEmpty()) {
      throw new InvalidInputException("the topology has no nodes");
    }
    Lookalikes.warn(listing.nodes, Lookalikes.OF_NODES, warnings);
    Lookalikes.warn(listing.edges, Lookalikes.OF_EDGES, warnings);
    return new Assembler(listing, warnings).network();
  }

  private Network network() {
    Network.Builder network = Network.builder();
    Set<String> nodes = new HashSet<>();
    boolean geographic = listing.nodes.stream().allMatch(Attributes::mayBeGeographic);
    for (Entry entry : listing.nodes) {
      Node node = Attributes.node(entry, geographic);
      entry.check(() -> network.add(node));
      nodes.add(node.id());
    }
    for (Entry entry : listing.edges) {
      Link link = Attributes.link(entry);
      if (link.source().equals(link.target()) && nodes.contains(link.source())) {
        warnings.accept(
            entry.place() + ": dropped a link from node '" + link.source() + "' to itself");
      } else if (entry.get("directed", Entry::flag).orElse(listing.directed)) {
        addArc(entry, link);
      } else {
        links.put(entry, link);
      }
    }
    nameLinks();
    links.forEach((entry, link) -> entry.check(() -> network.add(link)));
    unpaired.forEach(
        (ends, arcs) -> {
          if (!arcs.isEmpty()) {
            throw arcs.getFirst()
                .place()
                .error(
                    String.format(
                        "the arc from '%s' to '%s' has no opposite; add it, or make the graph undirected",
                        ends.get(0), ends.get(1)));
          }
        });
    return network.build();
  }

  /** An arc joins the earliest opposite one that is still alone, or begins a link. */
  private void addArc(Entry entry, Link arc) {
    if (!arc.forward().equals(arc.reverse())) {
      throw entry.place().error("an arc has no reverse cost or capacity; its opposite gives them");
    }
    Entry first = waiting(arc.target(), arc.source()).pollFirst();
    if (first == null) {
      waiting(arc.source(), arc.target()).addLast(entry);
      links.put(entry, arc);
      return;
    }
    Link opposite = requireNonNull(links.get(first));
    Link.Builder link =
        opposite.toBuilder()
            .reverse(arc.forward())
            .srlgs(ImmutableSortedSet.copyOf(Sets.union(opposite.srlgs(), arc.srlgs())));
    List<Duration> delays =
        Stream.concat(opposite.delay().stream(), arc.delay().stream())
            .distinct()
            .collect(toImmutableList());
    if (delays.size() > 1) {
      warnings.accept(entry.place() + ": the opposite arc has another delay; the longer is used");
    }
    delays.stream().max(Duration::compareTo).ifPresent(link::delay);
    links.put(first, link.build());
  }

  private Deque<Entry> waiting(String source, String target) {
    return unpaired.computeIfAbsent(List.of(source, target), ends -> new ArrayDeque<>());
  }

  /** A link without an id is {@code a-b}; its parallels are {@code a-b.2}, {@code a-b.3}. */
  private void nameLinks() {
    Map<Entry, String> given = new HashMap<>();
    links
        .keySet()
        .forEach(entry -> entry.get("id", Entry::id).ifPresent(id -> given.put(entry, id)));
    if (!listing.strictEdgeIds && Set.copyOf(given.values()).size() < links.size()) {
      given.clear();
    }
    Set<String> taken = new HashSet<>(given.values());
    Map<String, Integer> uses = new HashMap<>();
    links.replaceAll(
        (entry, link) -> {
          String id = given.get(entry);
          String ends = link.source() + "-" + link.target();
          while (id == null) {
            int use = uses.merge(ends, 1, Integer::sum);
            String candidate = use == 1 ? ends : ends + "." + use;
            id = taken.add(candidate) ? candidate : null;
          }
          return link.toBuilder().id(id).build();
        });
  }
}
