package org.sidestep.engine.store;

import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The records of one kind in a {@link Store}, by their keys less a common prefix. It remembers a
 * write whose outcome is not known until the store has been read again.
 */
public final class RecordGroup {
  private final Store store;
  private final String prefix;
  private final String subject;
  private boolean uncertain;

  /** {@code subject} names the records for the operator, as in "the drains". */
  public RecordGroup(Store store, String prefix, String subject) {
    this.store = store;
    this.prefix = prefix;
    this.subject = subject;
  }

  public SortedMap<String, String> load() throws IOException {
    SortedMap<String, String> records = new TreeMap<>();
    store
        .load()
        .forEach(
            (key, text) -> {
              if (key.startsWith(prefix)) {
                records.put(key.substring(prefix.length()), text);
              }
            });
    uncertain = false;
    return records;
  }

  /** Writes as {@link Store#write} does. */
  public void write(Map<String, String> put, Set<String> remove) throws IOException {
    try {
      store.write(
          put.keySet().stream().collect(toImmutableMap(prefix::concat, put::get)),
          remove.stream().map(prefix::concat).collect(toImmutableSet()));
      uncertain = false;
    } catch (UncertainWriteException e) {
      uncertain = true;
      throw e;
    }
  }

  /** Whether the store must be read to know what became of the last write. */
  public boolean isUncertain() {
    return uncertain;
  }

  /** What {@code status} says while it {@link #isUncertain}. */
  public Optional<String> doubt() {
    return uncertain
        ? Optional.of(
            "it is not known whether the last change to "
                + subject
                + " was stored; if it was, it takes effect once the store can be read")
        : Optional.empty();
  }
}
