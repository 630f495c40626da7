package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Ascii;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** GraphML. Data is known by its key's name, never its id. No DTD or entity is ever fetched. */
final class GraphMlParser {
  private final XMLStreamReader xml;
  private final Map<String, Key> keys = new LinkedHashMap<>();
  private final Listing listing = new Listing();

  private GraphMlParser(XMLStreamReader xml) {
    this.xml = xml;
  }

  static Listing parse(String text) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // Space before the declaration is moved inside it, so that later places stay right.
    String wellFormed = text.replaceFirst("\\A(\\s++)(<\\?xml\\s+version\\s*=\\s*\\S{5})", "$2$1");
    try {
      return new GraphMlParser(factory.createXMLStreamReader(new StringReader(wellFormed)))
          .document();
    } catch (XMLStreamException e) {
      String cause = String.valueOf(e.getMessage()).replaceFirst("(?s).*?Message: ", "");
      throw place(e.getLocation()).error("malformed XML: " + cause);
    }
  }

  private Listing document() throws XMLStreamException {
    nextChild();
    Place root = here();
    if (!xml.getLocalName().equals("graphml")) {
      throw root.error("the root element is <" + xml.getLocalName() + ">, not <graphml>");
    }
    boolean hasGraph = false;
    while (nextChild()) {
      if (xml.getLocalName().equals("key")) {
        key();
      } else if (!xml.getLocalName().equals("graph")) {
        content();
      } else if (hasGraph) {
        throw here().error("a second <graph>; give one topology per file");
      } else {
        hasGraph = true;
        graph();
      }
    }
    while (xml.hasNext()) {
      xml.next();
    }
    if (!hasGraph) {
      throw root.error("<graphml> holds no <graph>");
    }
    return listing;
  }

  private void key() throws XMLStreamException {
    String id = attribute("id").orElseThrow(() -> here().error("a <key> has no id"));
    Key key =
        new Key(
            attribute("attr.name").orElse(id),
            attribute("for").orElse("all"),
            attribute("attr.type").orElse("").matches("int|integer|long|float|double"));
    if (keys.put(id, key) != null) {
      throw here().error("key id " + Entry.quote(id) + " is used twice");
    }
    while (nextChild()) {
      if (xml.getLocalName().equals("default")) {
        key.fallback = key.value(content());
      } else {
        content();
      }
    }
  }

  private void graph() throws XMLStreamException {
    String edges = attribute("edgedefault").orElse("undirected");
    if (!edges.matches("(?i)(un)?directed")) {
      throw here().error("edgedefault is " + Entry.quote(edges) + ", not directed or undirected");
    }
    listing.directed = Ascii.equalsIgnoreCase(edges, "directed");
    while (nextChild()) {
      switch (xml.getLocalName()) {
        case "node":
          listing.nodes.add(entry("id"));
          break;
        case "edge":
          listing.edges.add(entry("id", "source", "target", "directed"));
          break;
        case "hyperedge":
          throw here().error("a <hyperedge> is no link; replace it by a node and edges");
        default:
          content();
      }
    }
  }

  /** The element's own attributes win over data of the same name, and data over defaults. */
  private Entry entry(String... attributes) throws XMLStreamException {
    String kind = xml.getLocalName();
    Entry entry = new Entry(here());
    for (String name : attributes) {
      attribute(name).ifPresent(value -> entry.put(name, TextNode.valueOf(value), entry.place()));
    }
    Set<String> own = Set.copyOf(entry.names());
    while (nextChild()) {
      Place place = here();
      if (xml.getLocalName().equals("graph")) {
        throw place.error("a <graph> inside a <" + kind + ">; ungroup the nodes");
      }
      if (!xml.getLocalName().equals("data")) {
        content();
        continue;
      }
      String id = attribute("key").orElse("");
      Key key = keys.get(id);
      if (key == null) {
        throw place.error("no <key> before this <data> has the id " + Entry.quote(id));
      }
      JsonNode value = key.value(content());
      if (!own.contains(key.name)) {
        entry.put(key.name, value, place);
      }
    }
    for (Key key : keys.values()) {
      boolean applies = key.domain.equals(kind) || key.domain.equals("all");
      if (applies && !key.fallback.isNull() && !entry.names().contains(key.name)) {
        entry.put(key.name, key.fallback, entry.place());
      }
    }
    return entry;
  }

  /** Moves to the next child's start, or to the end of the current element. */
  private boolean nextChild() throws XMLStreamException {
    do {
      xml.next();
    } while (!xml.isStartElement() && !xml.isEndElement());
    return xml.isStartElement();
  }

  /** Moves to the end of the current element, and gives the text that stands directly in it. */
  private String content() throws XMLStreamException {
    StringBuilder text = new StringBuilder();
    for (int depth = 1; depth > 0; ) {
      xml.next();
      if (xml.isStartElement()) {
        depth++;
      } else if (xml.isEndElement()) {
        depth--;
      } else if (depth == 1 && xml.isCharacters()) {
        text.append(xml.getText());
      }
    }
    return text.toString().strip();
  }

  private Optional<String> attribute(String name) {
    return Optional.ofNullable(xml.getAttributeValue(null, name)).map(String::strip);
  }

  private Place here() {
    return place(xml.getLocation());
  }

  private static Place place(@Nullable Location location) {
    return location == null
        ? new Place(1, 1)
        : new Place(location.getLineNumber(), location.getColumnNumber());
  }

  private static final class Key {
    private final String name;
    private final String domain;
    private final boolean numeric;
    private JsonNode fallback = NullNode.getInstance();

    Key(String name, String domain, boolean numeric) {
      this.name = name;
      this.domain = domain;
      this.numeric = numeric;
    }

    JsonNode value(String text) {
      return text.isEmpty()
          ? NullNode.getInstance()
          : Entry.numeric(text).filter(number -> numeric).orElse(TextNode.valueOf(text));
    }
  }
}
