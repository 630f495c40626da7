package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UncertainWriteException;

/** The LSPs in the store. A record that cannot be read is reported, and never written over. */
final class StoredLsps {
  private static final String PREFIX = "lsp/";

  private final Store store;
  private final SortedMap<String, String> damaged = new TreeMap<>();
  private Map<String, Lsp> written = Map.of();
  private boolean uncertain;

  StoredLsps(Store store) {
    this.store = store;
  }

  Collection<Lsp> load() throws IOException {
    Map<String, Lsp> lsps = new TreeMap<>();
    store
        .load()
        .forEach(
            (key, text) -> {
              if (key.startsWith(PREFIX)) {
                String name = key.substring(PREFIX.length());
                try {
                  Lsp lsp = RecordJson.read(text);
                  if (!lsp.name().equals(name)) {
                    throw new InvalidInputException("it names another LSP");
                  }
                  lsps.put(name, lsp);
                } catch (InvalidInputException e) {
                  damaged.put(
                      name,
                      "the stored LSP '"
                          + name
                          + "' cannot be read, and is left as it is: "
                          + e.getMessage());
                }
              }
            });
    written = lsps;
    uncertain = false;
    return lsps.values();
  }

  /** Whether the store must be read to know what became of the last write. */
  boolean isUncertain() {
    return uncertain;
  }

  /** Reads the store after an uncertain write. Returns its LSPs if that write was made. */
  Optional<Collection<Lsp>> resolve() throws IOException {
    Map<String, String> before = texts();
    Collection<Lsp> stored = load();
    return texts().equals(before) ? Optional.empty() : Optional.of(stored);
  }

  private Map<String, String> texts() {
    return Maps.transformValues(written, RecordJson::write);
  }

  /** Brings the store to these LSPs in one write. The last one must not be uncertain. */
  void save(Map<String, Lsp> lsps) throws IOException {
    Map<String, String> put = new HashMap<>();
    lsps.forEach(
        (name, lsp) -> {
          Lsp old = written.get(name);
          if (!lsp.equals(old)) {
            String text = RecordJson.write(lsp);
            if (old == null || !text.equals(RecordJson.write(old))) {
              put.put(PREFIX + name, text);
            }
          }
        });
    Set<String> remove =
        Sets.difference(written.keySet(), lsps.keySet()).stream()
            .map(name -> PREFIX + name)
            .collect(toImmutableSet());
    if (!put.isEmpty() || !remove.isEmpty()) {
      try {
        store.write(put, remove);
      } catch (UncertainWriteException e) {
        uncertain = true;
        throw e;
      }
    }
    written = ImmutableMap.copyOf(lsps);
  }

  /** By name, why each unreadable record is so. */
  SortedMap<String, String> damaged() {
    return damaged;
  }
}
