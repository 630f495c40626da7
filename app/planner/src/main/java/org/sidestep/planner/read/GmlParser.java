package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Ascii;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** GML: nested lists of keys and values. A repeated edge is a parallel link, declared or not. */
final class GmlParser {
  private static final Pattern KEY = Pattern.compile("[\\p{L}_][\\p{L}\\d_.-]*");
  private static final Pattern BARE_VALUE = Pattern.compile("(?i)[+-]?(inf|nan)|true|false");

  private final GmlTokens tokens;
  private final Listing listing = new Listing();

  private GmlParser(String text) {
    tokens = new GmlTokens(text);
  }

  static Listing parse(String text) {
    return new GmlParser(text).document();
  }

  private Listing document() {
    boolean hasGraph = false;
    for (String token = tokens.next(); !token.isEmpty(); token = tokens.next()) {
      if (!Ascii.equalsIgnoreCase(key(token), "graph")) {
        value(token);
      } else if (hasGraph) {
        throw tokens.place().error("a second graph; give one topology per file");
      } else {
        hasGraph = true;
        listing.directed = list(token, true).get("directed", Entry::flag).orElse(false);
      }
    }
    return listing;
  }

  private Entry list(String name, boolean isGraph) {
    Entry entry = new Entry(tokens.place());
    if (!tokens.next().equals("[")) {
      throw tokens.place().error("expected '[' after '" + name + "'");
    }
    for (String token = inside(entry.place()); !token.equals("]"); token = inside(entry.place())) {
      Place place = tokens.place();
      boolean isNode = Ascii.equalsIgnoreCase(key(token), "node");
      if (!isNode && !Ascii.equalsIgnoreCase(token, "edge")) {
        entry.put(token, value(token), place);
      } else if (isGraph) {
        Consumer<Entry> add = isNode ? listing::addNode : listing::addEdge;
        add.accept(list(token, false));
      } else {
        throw entry.place().error("this " + name + " has no ']' before the next " + token);
      }
    }
    return entry;
  }

  /** A nested list, such as a node's graphics, is skipped and stands as an empty object. */
  private JsonNode value(String key) {
    Place place = tokens.place();
    String token = tokens.next();
    if (token.startsWith("\"")) {
      String text = GmlTokens.unquote(token);
      return text.isBlank() ? NullNode.getInstance() : TextNode.valueOf(text);
    }
    if (token.equals("[")) {
      for (int depth = 1; depth > 0; ) {
        String inner = inside(place);
        depth += inner.equals("[") ? 1 : inner.equals("]") ? -1 : 0;
        Limits.NESTING.check(depth, tokens.place());
      }
      return JsonNodeFactory.instance.objectNode();
    }
    if (token.isEmpty() || token.equals("]")) {
      throw place.error(Entry.quote(key) + " has no value");
    }
    if (BARE_VALUE.matcher(token).matches()) {
      return TextNode.valueOf(token);
    }
    return Entry.numeric(token)
        .orElseThrow(
            () -> place.error(key + ": " + Entry.quote(token) + " is no number or quoted string"));
  }

  private String inside(Place list) {
    String token = tokens.next();
    if (token.isEmpty()) {
      throw list.error("the file ends before this list's ']'");
    }
    return token;
  }

  private String key(String token) {
    if (!KEY.matcher(token).matches()) {
      throw tokens.place().error("expected a key, not " + Entry.quote(token));
    }
    return token;
  }
}
