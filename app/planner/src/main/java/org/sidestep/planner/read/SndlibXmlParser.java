package org.sidestep.planner.read;

import com.google.common.collect.ImmutableSet;
import javax.xml.stream.XMLStreamException;

/** SNDlib's XML form, with or without its namespace. */
final class SndlibXmlParser {
  private static final ImmutableSet<String> GROUPS =
      ImmutableSet.of("coordinates", "preInstalledModule", "additionalModules", "addModule");

  private final Xml xml;
  private final Sndlib network = new Sndlib();

  private SndlibXmlParser(Xml xml) {
    this.xml = xml;
  }

  static Sndlib parse(String text) {
    return Xml.parse(text, xml -> new SndlibXmlParser(xml).children());
  }

  private Sndlib children() throws XMLStreamException {
    while (xml.nextChild()) {
      switch (xml.name()) {
        case "meta":
          network.meta = entry();
          break;
        case "node":
          network.listing.addNode(entry());
          break;
        case "link":
          network.listing.addEdge(entry());
          break;
        case "demand":
          network.demands.add(entry());
          break;
        default:
          xml.attribute("coordinatesType")
              .ifPresent(type -> network.geographic = type.equals("geographical"));
          children();
      }
    }
    return network;
  }

  private Entry entry() throws XMLStreamException {
    Entry entry = new Entry(xml.here());
    entry.putText("id", xml.attribute("id").orElse(""), entry.place());
    fill(entry, "");
    return entry;
  }

  /** Each value is named by its path, as in {@code coordinates/x}. */
  private void fill(Entry entry, String path) throws XMLStreamException {
    while (xml.nextChild()) {
      String name = path + xml.name();
      Place place = xml.here();
      if (GROUPS.contains(xml.name())) {
        fill(entry, name + "/");
      } else {
        entry.putText(name, xml.content(), place);
      }
    }
  }
}
