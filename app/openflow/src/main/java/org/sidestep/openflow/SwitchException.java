package org.sidestep.openflow;

/** A switch did not do what it was asked. The message is one line for the operator. */
public final class SwitchException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public SwitchException(String message) {
    super(message);
  }

  public SwitchException(String message, Throwable cause) {
    super(message, cause);
  }

  public static SwitchException disconnected() {
    return new SwitchException("the switch is not connected");
  }
}
