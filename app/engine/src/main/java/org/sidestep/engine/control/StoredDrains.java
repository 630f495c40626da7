package org.sidestep.engine.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.store.Store;

/**
 * The drains in the store. It belongs to the store's thread. A record's key says what is drained,
 * so one whose text is damaged still counts, and stays as it is until the drain ends.
 */
final class StoredDrains {
  private static final String PREFIX = "drain/";
  private static final int FORMAT = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Store store;
  private final Map<Drain, String> names = new LinkedHashMap<>();
  private final SortedMap<String, String> damaged = new TreeMap<>();

  StoredDrains(Store store) {
    this.store = store;
  }

  void load() throws IOException {
    new TreeMap<>(store.load())
        .forEach(
            (key, text) -> {
              if (key.startsWith(PREFIX)) {
                Optional<Drain> drain = Drain.parse(key.substring(PREFIX.length()));
                Optional<String> name = name(text);
                drain.ifPresent(known -> names.put(known, name.orElse(known.toString())));
                if (drain.isEmpty() || name.isEmpty()) {
                  damaged.put(
                      key, "the stored record '" + key + "' cannot be read, and is left as it is");
                }
              }
            });
  }

  /** Each drain, with the name that it was given by. */
  ImmutableMap<Drain, String> names() {
    return ImmutableMap.copyOf(names);
  }

  ImmutableList<String> problems() {
    return ImmutableList.copyOf(damaged.values());
  }

  void add(Drain drain, String name) throws IOException {
    if (!names.containsKey(drain)) {
      String record = JSON.createObjectNode().put("format", FORMAT).put("name", name).toString();
      store.write(Map.of(PREFIX + drain, record), Set.of());
      names.put(drain, name);
    }
  }

  void remove(Drain drain) throws IOException {
    if (names.containsKey(drain)) {
      store.write(Map.of(), Set.of(PREFIX + drain));
      names.remove(drain);
      damaged.remove(PREFIX + drain);
    }
  }

  private static Optional<String> name(String record) {
    try {
      JsonNode json = JSON.readTree(record);
      return json.path("format").intValue() == FORMAT
          ? Optional.ofNullable(json.path("name").textValue())
          : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
