package org.sidestep.engine.balance;

/** The caller's side of a search, which calls it from any of its threads. */
public interface Monitor {
  Monitor NONE = fraction -> {};

  /** Hears what share of the work is done, from one thread at a time. */
  void progress(double fraction);

  /** Once this is true, the search soon returns the best tables that it has. */
  default boolean cancelled() {
    return false;
  }
}
