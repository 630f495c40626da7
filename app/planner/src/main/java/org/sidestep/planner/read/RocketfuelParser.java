package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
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

  static Listing parse(Path file, String text, Consumer<String> warnings) {
    String name = String.valueOf(file.getFileName());
    boolean delays = name.contains(LATENCIES);
    Map<List<String>, Arc> arcs = arcs(text, delays);
    Listing listing = new Listing();
    listing.directed = true;
    Set<String> nodes = new HashSet<>();
    Map<List<String>, Entry> edges = new LinkedHashMap<>();
    arcs.forEach(
        (ends, arc) -> {
          for (String end : ends) {
            if (nodes.add(end)) {
              listing.nodes.add(new Entry(arc.place));
              listing.nodes.get(nodes.size() - 1).put("id", TextNode.valueOf(end), arc.place);
            }
          }
          Entry edge = new Entry(arc.place);
          edge.put("source", TextNode.valueOf(ends.get(0)), arc.place);
          edge.put("target", TextNode.valueOf(ends.get(1)), arc.place);
          edge.put(arc.attribute, arc.value, arc.place);
          edges.put(ends, edge);
        });
    Path partner =
        file.resolveSibling(
            delays ? name.replace(LATENCIES, WEIGHTS) : name.replace(WEIGHTS, LATENCIES));
    if (!partner.equals(file) && Files.exists(partner)) {
      addPartner(partner, !delays, edges, warnings);
    }
    listing.edges.addAll(edges.values());
    return listing;
  }

  private static void addPartner(
      Path file, boolean delays, Map<List<String>, Entry> edges, Consumer<String> warnings) {
    String partner = "its partner " + file.getFileName();
    Map<List<String>, Arc> arcs;
    try {
      arcs = arcs(TextFile.read(file, warnings), delays);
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
