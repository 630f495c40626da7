package org.sidestep.engine.store;

import java.io.IOException;

/** A write that may have been made, or may yet be. The next {@link Store#load} tells which. */
public final class UncertainWriteException extends IOException {
  private static final long serialVersionUID = 1L;

  public UncertainWriteException(String message) {
    super(message);
  }

  public UncertainWriteException(String message, Throwable cause) {
    super(message, cause);
  }

  /** What {@code status} says until the store has been read again. */
  public static String problem(String subject) {
    return "it is not known whether the last change to "
        + subject
        + " was stored; if it was, it takes effect once the store can be read";
  }
}
