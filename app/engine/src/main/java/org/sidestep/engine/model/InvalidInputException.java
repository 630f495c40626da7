package org.sidestep.engine.model;

/** Input that Sidestep refuses. The message is one line, fit to show to the operator as it is. */
public class InvalidInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public InvalidInputException(String message) {
    super(message);
  }

  public InvalidInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
