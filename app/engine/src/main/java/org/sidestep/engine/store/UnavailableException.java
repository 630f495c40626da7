package org.sidestep.engine.store;

import java.io.IOException;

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

  /** The answer to a change whose {@link Store#write} has failed. */
  public static UnavailableException notStored(IOException cause) {
    String outcome =
        cause instanceof UncertainWriteException
            ? "the change may or may not have been made, so look before you repeat it: "
            : "nothing was changed, as it could not be stored: ";
    return new UnavailableException(outcome + cause.getMessage(), cause);
  }

  public static UnavailableException notDiscovered() {
    return new UnavailableException(
        "the network has not been discovered yet; try again once 'status' says converged");
  }
}
