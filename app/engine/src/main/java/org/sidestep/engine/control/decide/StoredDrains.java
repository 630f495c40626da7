package org.sidestep.engine.control.decide;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.store.RecordGroup;
import org.sidestep.engine.store.Records;
import org.sidestep.engine.store.Store;

/**
 * The drains in the store. It belongs to the store's thread. A record's key says what is drained,
 * so one whose text is damaged still counts, and stays as it is until the drain ends.
 */
final class StoredDrains {
  private static final String PREFIX = "drain/";
  private static final int FORMAT = 1;

  private final RecordGroup records;
  private final Map<Drain, String> names = new LinkedHashMap<>();
  private final SortedMap<String, String> damaged = new TreeMap<>();

  private Optional<Map<Drain, String>> attempted = Optional.empty();

  StoredDrains(Store store) {
    records = new RecordGroup(store, PREFIX, "the drains");
  }

  void load() throws IOException {
    Map<String, String> stored = records.load();
    names.clear();
    damaged.clear();
    stored.forEach(
        (key, text) -> {
          Optional<Drain> drain = Drain.parse(key);
          Optional<String> name = name(text);
          drain.ifPresent(known -> names.put(known, name.orElse(known.toString())));
          if (drain.isEmpty() || name.isEmpty()) {
            damaged.put(
                key,
                "the stored record '" + PREFIX + key + "' cannot be read, and is left as it is");
          }
        });
  }

  /** Each drain, with the name that it was given by. */
  ImmutableMap<Drain, String> names() {
    return ImmutableMap.copyOf(names);
  }

  ImmutableList<String> problems() {
    ImmutableList.Builder<String> problems = ImmutableList.builder();
    records.doubt().ifPresent(problems::add);
    return problems.addAll(damaged.values()).build();
  }

  /** Reads the store again if the outcome of the last write is not known. */
  void resolve() throws IOException {
    if (records.isUncertain()) {
      load();
    }
  }

  void add(Drain drain, String name) throws IOException {
    resolve();
    if (!names.containsKey(drain)) {
      records.write(Map.of(drain.toString(), record(name)), Set.of());
      names.put(drain, name);
    }
  }

  void remove(Drain drain) throws IOException {
    resolve();
    if (names.containsKey(drain)) {
      records.write(Map.of(), Set.of(drain.toString()));
      names.remove(drain);
      damaged.remove(drain.toString());
    }
  }

  /**
   * Stores each drain of a link whose ports have new numbers under those. It may be repeated after
   * a failure.
   */
  void renumber(Map<SwitchPort, SwitchPort> moves) throws IOException {
    resolve();
    // Ports may have swapped numbers, so moving the drains twice would move them back.
    boolean made = attempted.filter(names::equals).isPresent();
    attempted = Optional.empty();
    if (made) {
      return;
    }
    Map<Drain, String> moved = renumbered(names, moves);
    Map<String, String> put = new HashMap<>();
    Set<String> remove = new HashSet<>();
    Maps.filterEntries(moved, drain -> !drain.getValue().equals(names.get(drain.getKey())))
        .forEach((drain, name) -> put.put(drain.toString(), record(name)));
    Sets.difference(names.keySet(), moved.keySet()).forEach(drain -> remove.add(drain.toString()));
    attempted = Optional.of(moved);
    records.write(put, remove);
    attempted = Optional.empty();
    names.clear();
    names.putAll(moved);
    damaged.keySet().removeAll(remove);
  }

  static ImmutableMap<Drain, String> renumbered(
      Map<Drain, String> drains, Map<SwitchPort, SwitchPort> moves) {
    Map<Drain, String> moved = new LinkedHashMap<>();
    drains.forEach((drain, name) -> moved.put(drain.renumbered(moves), name));
    return ImmutableMap.copyOf(moved);
  }

  private static String record(String name) {
    DrainRecord record = new DrainRecord();
    record.name = name;
    return Records.json(record);
  }

  private static Optional<String> name(String record) {
    try {
      return Records.parse(record, "format", FORMAT, DrainRecord.class).map(stored -> stored.name);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** The stored form, for Jackson. */
  static final class DrainRecord {
    public int format = FORMAT;
    public @Nullable String name;
  }
}
