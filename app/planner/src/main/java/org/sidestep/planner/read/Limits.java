package org.sidestep.planner.read;

import java.util.Locale;

/** How much a file may hold. Each limit is checked while reading, as soon as it is passed. */
enum Limits {
  NESTING(100, "levels of nesting"),
  NODES(100_000, "nodes"),
  LINKS(1_000_000, "links"),
  ROWS(5_000_000, "rows");

  final int most;
  private final String noun;

  Limits(int most, String noun) {
    this.most = most;
    this.noun = noun;
  }

  void check(long count, Place place) {
    if (count > most) {
      throw place.error(refusal());
    }
  }

  String refusal() {
    return String.format(Locale.ROOT, "a file may have at most %,d %s", most, noun);
  }
}
