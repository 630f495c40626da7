package org.sidestep.engine.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * The JSON of a store: each record as a typed value, and all records as one document with its
 * format version and a checksum.
 */
public final class Records {
  private static final int VERSION = 1;
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private Records() {}

  /** A value as JSON on one line. */
  public static String json(Object value) {
    try {
      return JSON.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Maps a record to a type. Empty unless its {@code member} names this format version. */
  public static <T> Optional<T> parse(String record, String member, int version, Class<T> type)
      throws JsonProcessingException {
    JsonNode json = JSON.readTree(record);
    return json.path(member).asInt() == version
        ? Optional.of(JSON.treeToValue(json, type))
        : Optional.empty();
  }

  /** The records after the changes of a {@link Store#write}. */
  public static Map<String, String> after(
      Map<String, String> records, Map<String, String> put, Set<String> remove) {
    Map<String, String> next = new TreeMap<>(records);
    next.keySet().removeAll(remove);
    next.putAll(put);
    return next;
  }

  public static byte[] encode(Map<String, String> records) throws IOException {
    ObjectNode document =
        JSON.createObjectNode().put("version", VERSION).put("checksum", checksum(records));
    new TreeMap<>(records).forEach(document.putObject("records")::put);
    return JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(document);
  }

  /** The message of a failure continues a sentence that names the place of the bytes. */
  public static Map<String, String> decode(byte[] bytes) throws IOException {
    JsonNode document;
    try {
      document =
          JSON.reader()
              .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .readTree(new ByteArrayInputStream(bytes));
    } catch (IOException e) {
      throw new IOException("is damaged: it is not whole JSON", e);
    }
    JsonNode version = document.path("version");
    if (!version.isInt()) {
      throw new IOException("is damaged: it has no format version");
    } else if (version.intValue() != VERSION) {
      throw new IOException(
          "has format version " + version + ", and this Sidestep reads only version " + VERSION);
    }
    Map<String, String> records = new TreeMap<>();
    document
        .path("records")
        .fields()
        .forEachRemaining(record -> records.put(record.getKey(), record.getValue().asText()));
    if (!checksum(records).equals(document.path("checksum").asText())) {
      throw new IOException("is damaged: its records do not match their checksum");
    }
    return records;
  }

  private static String checksum(Map<String, String> records) {
    Hasher hasher = Hashing.crc32c().newHasher();
    new TreeMap<>(records)
        .forEach(
            (key, text) ->
                hasher
                    .putInt(key.length())
                    .putUnencodedChars(key)
                    .putInt(text.length())
                    .putUnencodedChars(text));
    return hasher.hash().toString();
  }
}
