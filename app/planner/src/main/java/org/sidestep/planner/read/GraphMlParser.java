package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Ascii;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.XMLStreamException;

/** GraphML. Data is known by its key's name, never its id. */
final class GraphMlParser {
  private final Xml xml;
  private final Map<String, Key> keys = new LinkedHashMap<>();
  private final Listing listing = new Listing();

  private GraphMlParser(Xml xml) {
    this.xml = xml;
  }

  static Listing parse(String text) {
    return Xml.parse(text, xml -> new GraphMlParser(xml).document());
  }

  private Listing document() throws XMLStreamException {
    Place root = xml.here();
    if (!xml.name().equals("graphml")) {
      throw root.error("the root element is <" + xml.name() + ">, not <graphml>");
    }
    boolean hasGraph = false;
    while (xml.nextChild()) {
      if (xml.name().equals("key")) {
        key();
      } else if (!xml.name().equals("graph")) {
        xml.content();
      } else if (hasGraph) {
        throw xml.here().error("a second <graph>; give one topology per file");
      } else {
        hasGraph = true;
        graph();
      }
    }
    if (!hasGraph) {
      throw root.error("<graphml> holds no <graph>");
    }
    return listing;
  }

  private void key() throws XMLStreamException {
    String id = xml.attribute("id").orElseThrow(() -> xml.here().error("a <key> has no id"));
    Key key =
        new Key(
            xml.attribute("attr.name").orElse(id),
            xml.attribute("for").orElse("all"),
            xml.attribute("attr.type").orElse("").matches("int|integer|long|float|double"));
    if (keys.put(id, key) != null) {
      throw xml.here().error("key id " + Entry.quote(id) + " is used twice");
    }
    while (xml.nextChild()) {
      if (xml.name().equals("default")) {
        key.fallback = xml.content();
      } else {
        xml.content();
      }
    }
  }

  private void graph() throws XMLStreamException {
    String edges = xml.attribute("edgedefault").orElse("undirected");
    if (!edges.matches("(?i)(un)?directed")) {
      throw xml.here()
          .error("edgedefault is " + Entry.quote(edges) + ", not directed or undirected");
    }
    listing.directed = Ascii.equalsIgnoreCase(edges, "directed");
    while (xml.nextChild()) {
      switch (xml.name()) {
        case "node":
          listing.addNode(entry("id"));
          break;
        case "edge":
          listing.addEdge(entry("id", "source", "target", "directed"));
          break;
        case "hyperedge":
          throw xml.here().error("a <hyperedge> is no link; replace it by a node and edges");
        default:
          xml.content();
      }
    }
  }

  /** The element's own attributes win over data of the same name, and data over defaults. */
  private Entry entry(String... attributes) throws XMLStreamException {
    String kind = xml.name();
    Entry entry = new Entry(xml.here());
    for (String name : attributes) {
      xml.attribute(name)
          .ifPresent(value -> entry.put(name, TextNode.valueOf(value), entry.place()));
    }
    Set<String> own = Set.copyOf(entry.names());
    while (xml.nextChild()) {
      Place place = xml.here();
      if (xml.name().equals("graph")) {
        throw place.error("a <graph> inside a <" + kind + ">; ungroup the nodes");
      }
      if (!xml.name().equals("data")) {
        xml.content();
        continue;
      }
      String id = xml.attribute("key").orElse("");
      Key key = keys.get(id);
      if (key == null) {
        throw place.error("no <key> before this <data> has the id " + Entry.quote(id));
      }
      String value = xml.content();
      if (!own.contains(key.name)) {
        entry.putScalar(key.name, value, key.numeric, place);
      }
    }
    for (Key key : keys.values()) {
      boolean applies = key.domain.equals(kind) || key.domain.equals("all");
      if (applies && !key.fallback.isEmpty() && !entry.names().contains(key.name)) {
        entry.putScalar(key.name, key.fallback, key.numeric, entry.place());
      }
    }
    return entry;
  }

  private static final class Key {
    private final String name;
    private final String domain;
    private final boolean numeric;
    private String fallback = "";

    Key(String name, String domain, boolean numeric) {
      this.name = name;
      this.domain = domain;
      this.numeric = numeric;
    }
  }
}
