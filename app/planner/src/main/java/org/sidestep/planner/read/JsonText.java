package org.sidestep.planner.read;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;

/** A cursor over a JSON text, which knows the place of each value. */
final class JsonText {
  /** Python writes NaN and Infinity; people write comments and leave a last comma. */
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
          JsonFactory.builder()
              .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
              .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
              .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
              .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES)
              .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
              .streamReadConstraints(
                  StreamReadConstraints.builder().maxNestingDepth(Limits.NESTING.most).build())
              .build());

  private final JsonParser json;

  private JsonText(JsonParser json) {
    this.json = json;
  }

  /** Reads a document, beginning at its first token. */
  interface Parser<T> {
    T parse(JsonText json) throws IOException;
  }

  static <T> T parse(String text, Parser<T> parser) {
    try (JsonParser json = MAPPER.createParser(text)) {
      try {
        JsonText cursor = new JsonText(json);
        json.nextToken();
        T result = parser.parse(cursor);
        if (json.nextToken() != null) {
          throw cursor.here().error("there is more text after the JSON value");
        }
        return result;
      } catch (JsonProcessingException e) {
        throw place(e.getLocation() == null ? json.currentLocation() : e.getLocation())
            .error(cause(e));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean atObject() {
    return json.currentToken() == JsonToken.START_OBJECT;
  }

  /** Moves to the name of the object's next member, if it has one. */
  boolean nextMember() throws IOException {
    return json.nextToken() == JsonToken.FIELD_NAME;
  }

  /** Gives the member's name and moves to its value. */
  String name() throws IOException {
    String name = json.currentName();
    json.nextToken();
    return name;
  }

  JsonNode value() throws IOException {
    return MAPPER.readTree(json);
  }

  void skip() throws IOException {
    json.skipChildren();
  }

  /** Reads the current object. */
  Entry entry() throws IOException {
    Entry entry = new Entry(here());
    while (nextMember()) {
      String name = name();
      Place place = here();
      entry.put(name, value(), place);
    }
    return entry;
  }

  /** Reads the current value, which must be an array of objects. */
  void entries(String member, Consumer<Entry> entries) throws IOException {
    if (json.currentToken() != JsonToken.START_ARRAY) {
      throw here().error("\"" + member + "\" must be an array");
    }
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (!atObject()) {
        throw here().error("each of the \"" + member + "\" must be an object");
      }
      entries.accept(entry());
    }
  }

  Place here() {
    return place(json.currentTokenLocation());
  }

  private static Place place(JsonLocation location) {
    return new Place(location.getLineNr(), Math.max(1, location.getColumnNr()));
  }

  /** Jackson's message without its advice to programmers. */
  private static String cause(JsonProcessingException e) {
    String message = e.getOriginalMessage();
    if (message.contains("nesting depth")) {
      return Limits.NESTING.refusal();
    }
    if (e instanceof JsonEOFException || message.startsWith("Unexpected end-of-input")) {
      return "malformed JSON: the file ends too early";
    }
    return "malformed JSON: "
        + message
            .replaceAll("(?s)(: enable `| \\(not recognized as one| \\(for \\w+ starting at).*", "")
            .replaceAll(" \\(code \\d+[^)]*\\)|, from `[^`]*`", "");
  }
}
