package org.sidestep.planner.read;

import java.io.StringReader;
import java.util.Optional;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** A cursor over the elements of an XML text. No DTD or entity is ever read. */
final class Xml {
  private final XMLStreamReader reader;
  private int depth;

  private Xml(XMLStreamReader reader) {
    this.reader = reader;
  }

  /** Reads a document, beginning at its root element. */
  interface Parser<T> {
    T parse(Xml xml) throws XMLStreamException;
  }

  static <T> T parse(String text, Parser<T> parser) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // Space before the declaration is moved inside it, so that later places stay right.
    String wellFormed = text.replaceFirst("\\A(\\s++)(<\\?xml\\s+version\\s*=\\s*\\S{5})", "$2$1");
    try {
      Xml xml = new Xml(factory.createXMLStreamReader(new StringReader(wellFormed)));
      xml.nextChild();
      T result = parser.parse(xml);
      while (xml.reader.hasNext()) {
        xml.reader.next();
      }
      return result;
    } catch (XMLStreamException e) {
      String cause = String.valueOf(e.getMessage()).replaceFirst("(?s).*?Message: ", "");
      throw place(e.getLocation()).error("malformed XML: " + cause);
    }
  }

  /** The current element's name, without its namespace. */
  String name() {
    return reader.getLocalName();
  }

  /** Moves to the next child's start, or to the end of the current element. */
  boolean nextChild() throws XMLStreamException {
    do {
      advance();
    } while (!reader.isStartElement() && !reader.isEndElement());
    return reader.isStartElement();
  }

  /** Moves to the end of the current element, and gives the text that stands directly in it. */
  String content() throws XMLStreamException {
    StringBuilder text = new StringBuilder();
    for (int own = depth; depth >= own; ) {
      advance();
      if (depth == own && reader.isCharacters()) {
        text.append(reader.getText());
      }
    }
    return Entry.trim(text.toString());
  }

  Optional<String> attribute(String name) {
    return Optional.ofNullable(reader.getAttributeValue(null, name)).map(Entry::trim);
  }

  Place here() {
    return place(reader.getLocation());
  }

  private void advance() throws XMLStreamException {
    reader.next();
    if (reader.isStartElement()) {
      Limits.NESTING.check(++depth, here());
    } else if (reader.isEndElement()) {
      depth--;
    }
  }

  private static Place place(@Nullable Location location) {
    return location == null
        ? new Place(1, 1)
        : new Place(location.getLineNumber(), location.getColumnNumber());
  }
}
