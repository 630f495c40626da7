package org.sidestep.openflow;

/** A rule has something that the engine's values lack. The message names that thing. */
public final class Inexpressible extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Inexpressible(String what) {
    super(what, null, false, false);
  }
}
