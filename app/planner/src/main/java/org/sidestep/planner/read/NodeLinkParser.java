package org.sidestep.planner.read;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** NetworkX node-link JSON. Members that it does not know, such as a plan's routes, are skipped. */
final class NodeLinkParser {
  /** Python writes NaN and Infinity, which do no harm in a member that is not read. */
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private final JsonParser json;

  private NodeLinkParser(JsonParser json) {
    this.json = json;
  }

  static Listing parse(String text) {
    try (JsonParser json = MAPPER.createParser(text)) {
      try {
        return new NodeLinkParser(json).document();
      } catch (JsonProcessingException e) {
        throw place(e.getLocation() == null ? json.currentLocation() : e.getLocation())
            .error("malformed JSON: " + cause(e));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Listing document() throws IOException {
    if (json.nextToken() != JsonToken.START_OBJECT) {
      throw here().error("expected an object with \"nodes\" and \"links\", not an array");
    }
    Listing listing = new Listing();
    listing.strictEdgeIds = true;
    Entry top = new Entry(here());
    boolean hasNodes = false;
    boolean hasEdges = false;
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName();
      Place place = here();
      json.nextToken();
      if (name.equals("nodes")) {
        hasNodes = true;
        entries(name, listing.nodes);
      } else if (name.equals("links") || name.equals("edges")) {
        if (hasEdges) {
          throw place.error("both \"links\" and \"edges\" are given; keep one");
        }
        hasEdges = true;
        entries(name, listing.edges);
      } else if (name.equals("directed")) {
        top.put(name, MAPPER.readTree(json), place);
      } else {
        json.skipChildren();
      }
    }
    if (json.nextToken() != null) {
      throw here().error("there is more text after the topology");
    }
    if (!hasNodes || !hasEdges) {
      throw top.place()
          .error("the object has no " + (hasNodes ? "\"links\" or \"edges\"" : "\"nodes\""));
    }
    listing.directed = top.get("directed", Entry::flag).orElse(false);
    return listing;
  }

  private void entries(String member, List<Entry> entries) throws IOException {
    if (json.currentToken() != JsonToken.START_ARRAY) {
      throw here().error("\"" + member + "\" must be an array");
    }
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (json.currentToken() != JsonToken.START_OBJECT) {
        throw here().error("each of the \"" + member + "\" must be an object");
      }
      Entry entry = new Entry(here());
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String name = json.currentName();
        json.nextToken();
        Place place = here();
        entry.put(name, MAPPER.readTree(json), place);
      }
      entries.add(entry);
    }
  }

  private Place here() {
    return place(json.currentTokenLocation());
  }

  private static Place place(JsonLocation location) {
    return new Place(location.getLineNr(), location.getColumnNr());
  }

  /** Jackson's message without its advice to programmers. */
  private static String cause(JsonProcessingException e) {
    String message = e.getOriginalMessage();
    if (e instanceof JsonEOFException || message.startsWith("Unexpected end-of-input")) {
      return "the file ends too early";
    }
    return message
        .replaceAll("(?s)(: enable `| \\(not recognized as one| \\(for \\w+ starting at).*", "")
        .replaceAll(" \\(code \\d+[^)]*\\)|, from `[^`]*`", "");
  }
}
