package org.sidestep.engine.depr;

import java.util.List;

/** One direction of an LSP, as rerouting sees it. */
public interface ReroutableLsp {
  /** The same from one round to the next. */
  Object id();

  /** Its measured traffic in bit/s. */
  double rate();

  /** The arcs of its own path. */
  List<Integer> path();

  /** Its partial paths now. */
  List<Partial> partials();

  /**
   * Takes these partial paths in place of those that it has, unless that would break a promise to
   * it or to another LSP.
   */
  boolean take(List<Partial> partials, String reason);
}
