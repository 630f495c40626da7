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
}
