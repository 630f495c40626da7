package org.sidestep.planner.read;

import java.util.ArrayList;
import java.util.List;

/** What a parser found in a file, before it has any meaning. */
final class Listing {
  final List<Entry> nodes = new ArrayList<>();
  final List<Entry> edges = new ArrayList<>();

  /** Whether an edge is one direction of a link, unless its own {@code directed} says otherwise. */
  boolean directed;

  /** Whether edge ids must be unique. Other tools fill them in partly, or per pair of nodes. */
  boolean strictEdgeIds;
}
