package org.sidestep.engine.store;

/**
 * A change that cannot be made now, though nothing is wrong with it. The message is one line for
 * the operator.
 */
public final class UnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UnavailableException(String message) {
    super(message);
  }

  public UnavailableException(String message, Throwable cause) {
    super(message, cause);
  }
}
