package org.sidestep.planner.read;

import java.io.IOException;

/** NetworkX node-link JSON. Members that it does not know, such as a plan's routes, are skipped. */
final class NodeLinkParser {
  private NodeLinkParser() {}

  static Listing parse(String text) {
    return JsonText.parse(text, NodeLinkParser::document);
  }

  private static Listing document(JsonText json) throws IOException {
    if (!json.atObject()) {
      throw json.here().error("expected an object with \"nodes\" and \"links\", not an array");
    }
    Listing listing = new Listing();
    listing.strictEdgeIds = true;
    Entry top = new Entry(json.here());
    boolean hasNodes = false;
    boolean hasEdges = false;
    while (json.nextMember()) {
      Place place = json.here();
      String name = json.name();
      if (name.equals("nodes")) {
        hasNodes = true;
        json.entries(name, listing::addNode);
      } else if (name.equals("links") || name.equals("edges")) {
        if (hasEdges) {
          throw place.error("both \"links\" and \"edges\" are given; keep one");
        }
        hasEdges = true;
        json.entries(name, listing::addEdge);
      } else if (name.equals("directed")) {
        top.put(name, json.value(), place);
      } else if (name.equals("scope")) {
        listing.scope = Scopes.read(json.value(), place);
      } else if (name.matches("(?i)\\s*(scopes?|take|leave)\\s*")) {
        listing.scope = Scopes.misplaced("\"" + name + "\"", place);
        json.skip();
      } else if (name.equals("graph")) {
        if (json.value().has("scope")) {
          listing.scope = Scopes.misplaced("the scope in \"graph\"", place);
        }
      } else {
        json.skip();
      }
    }
    if (!hasNodes || !hasEdges) {
      throw top.place()
          .error("the object has no " + (hasNodes ? "\"links\" or \"edges\"" : "\"nodes\""));
    }
    listing.directed = top.get("directed", Entry::flag).orElse(false);
    return listing;
  }
}
