package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Rocketfuel's maps: a line {@code FROM TO NUMBER} for each arc. A map is a pair of files that look
 * alike, so their names say which is which: {@code latencies.intra} has milliseconds, and {@code
 * weights.intra} has costs. Reading either one also reads its partner, if that lies beside it.
 */
final class RocketfuelParser {
  private static final String WEIGHTS = "weights";
  private static final String LATENCIES = "latencies";
  private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  private RocketfuelParser() {}

  /** An edge list looks the same, so it takes the name too, or else arcs in both directions. */
  static boolean fits(Path file, String text) {
    String name = String.valueOf(file.getFileName());
    if (name.endsWith(".intra")) {
      return true;
    }
    try {
      Set<List<String>> ends = arcs(text, name.contains(LATENCIES)).keySet();
      return !ends.isEmpty() && ends.stream().map(Lists::reverse).allMatch(ends::contains);
    } catch (InvalidInputException e) {
      return false;
    }
  }

  static Listing parse(Path file, String text, Consumer<String> warnings) {
    String name = String.valueOf(file.getFileName());
    boolean delays = name.contains(LATENCIES);
    Map<List<String>, Arc> arcs = arcs(text, delays);
    Listing listing = new Listing();
    listing.directed = true;
    Map<List<String>, Entry> edges = new LinkedHashMap<>();
    arcs.forEach(
        (ends, arc) -> {
          Entry edge = listing.addEdgeAndEnds(arc.place, ends.get(0), ends.get(1));
          edge.put(arc.attribute, arc.value, arc.place);
          edges.put(ends, edge);
        });
    Path partner =
        file.resolveSibling(
            delays ? name.replace(LATENCIES, WEIGHTS) : name.replace(WEIGHTS, LATENCIES));
    if (!partner.equals(file) && Files.exists(partner)) {
      addPartner(partner, !delays, edges, warnings);
    }
    return listing;
  }

  private static void addPartner(
      Path file, boolean delays, Map<List<String>, Entry> edges, Consumer<String> warnings) {
    String partner = "its partner " + file.getFileName();
    Map<List<String>, Arc> arcs;
    try {
      arcs = arcs(TextFile.read(file, List.of(), warnings), delays);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(partner + ": " + e.getMessage(), e);
    }
    edges.forEach(
        (ends, edge) -> {
          Arc arc = arcs.remove(ends);
          if (arc == null) {
            throw edge.place().error("this arc is missing from " + partner);
          }
          edge.put(arc.attribute, arc.value, edge.place());
        });
    if (!arcs.isEmpty()) {
      throw new InvalidInputException(
          partner + ": " + arcs.values().iterator().next().place + ": this arc is only there");
    }
  }

  private static Map<List<String>, Arc> arcs(String text, boolean delays) {
    Map<List<String>, Arc> arcs = new LinkedHashMap<>();
    int number = 0;
    for (String line : Splitter.on('\n').split(text)) {
      Place place = new Place(++number, 1);
      List<String> words = WORDS.splitToList(line);
      if (words.isEmpty() || words.get(0).startsWith("#")) {
        continue;
      } else if (words.size() != 3) {
        throw place.error(
            "a Rocketfuel line is two routers and a number, not " + Entry.quote(line));
      }
      Limits.LINKS.check(arcs.size() / 2 + 1, place);
      Arc arc = new Arc(place, delays, words.get(2));
      Arc earlier = arcs.putIfAbsent(words.subList(0, 2), arc);
      if (earlier != null) {
        throw place.error("this arc is already at " + earlier.place);
      }
    }
    return arcs;
  }

  private static final class Arc {
    final Place place;
    final String attribute;
    final TextNode value;

    /** The number is judged here, where a refusal can still name the right file of the two. */
    Arc(Place place, boolean delay, String number) {
      this.place = place;
      attribute = delay ? "delay" : "cost";
      try {
        double parsed = Entry.number(TextNode.valueOf(number));
        value =
            TextNode.valueOf(
                delay
                    ? Durations.ofSeconds(parsed / 1000).toNanos() + "ns"
                    : Double.toString(Direction.of(parsed, Optional.empty()).cost()));
      } catch (InvalidInputException e) {
        throw place.error(attribute + ": " + e.getMessage());
      }
    }
  }
}
