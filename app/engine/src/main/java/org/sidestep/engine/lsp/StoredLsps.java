package org.sidestep.engine.lsp;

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
import org.sidestep.engine.store.RecordGroup;
import org.sidestep.engine.store.Store;

/** The LSPs in the store. A record that cannot be read is reported, and never written over. */
final class StoredLsps {
  private final RecordGroup records;
  private final SortedMap<String, String> damaged = new TreeMap<>();
  private Map<String, Lsp> written = Map.of();

  StoredLsps(Store store) {
    records = new RecordGroup(store, "lsp/", "the LSPs");
  }

  Collection<Lsp> load() throws IOException {
    Map<String, Lsp> lsps = new TreeMap<>();
    records
        .load()
        .forEach(
            (name, text) -> {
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
            });
    written = lsps;
    return lsps.values();
  }

  /** What to tell the operator while the outcome of the last write is not known. */
  Optional<String> doubt() {
    return records.doubt();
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
              put.put(name, text);
            }
          }
        });
    Set<String> remove = Sets.difference(written.keySet(), lsps.keySet());
    if (!put.isEmpty() || !remove.isEmpty()) {
      records.write(put, remove);
    }
    written = ImmutableMap.copyOf(lsps);
  }

  /** By name, why each unreadable record is so. */
  SortedMap<String, String> damaged() {
    return damaged;
  }
}
