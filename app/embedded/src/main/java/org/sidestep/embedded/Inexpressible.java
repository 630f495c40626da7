package org.sidestep.embedded;

/** A rule says more than the engine's values can. The message follows the rule's name. */
final class Inexpressible extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Inexpressible(String message) {
    super(message, null, false, false);
  }
}
