package org.sidestep.planner.read;

import com.google.common.collect.ImmutableMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Warns of attributes that are ignored although their writer probably meant them to count. */
final class Lookalikes {
  static final ImmutableMap<String, String> OF_NODES =
      ImmutableMap.of(
          "label", "label",
          "dpid", "dpid|datapathid",
          "lat", "lat|(?-i:latitude)",
          "lon", "lon|lng|(?-i:longitude)");
  static final ImmutableMap<String, String> OF_EDGES =
      ImmutableMap.of(
          "cost", "costs?|weight|metric",
          "reverseCost", "reverse.?cost",
          "capacity", "capacity|bandwidth|bw|speed",
          "reverseCapacity", "reverse.?capacity",
          "delay", "delay|latency",
          "srlgs", "srlgs?");

  private Lookalikes() {}

  /**
   * Gives one warning for each such name.
   *
   * @param patterns for each attribute that is read, the names that look like it
   */
  static void warn(List<Entry> entries, Map<String, String> patterns, Consumer<String> warnings) {
    Map<String, Entry> firstUses = new LinkedHashMap<>();
    entries.forEach(entry -> entry.names().forEach(name -> firstUses.putIfAbsent(name, entry)));
    firstUses.forEach(
        (name, entry) ->
            patterns.forEach(
                (meant, pattern) -> {
                  if (!entry.names().contains(meant) && name.strip().matches("(?i)" + pattern)) {
                    warnings.accept(
                        entry.place()
                            + ": '"
                            + name
                            + "' is ignored; did you mean '"
                            + meant
                            + "'?");
                  }
                }));
  }
}
