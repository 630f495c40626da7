package org.sidestep.onos.dataplane;

/** A switch did not do what it was asked. The message is one line for the operator. */
final class SwitchException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  SwitchException(String message) {
    super(message);
  }

  SwitchException(String message, Throwable cause) {
    super(message, cause);
  }

  static SwitchException disconnected() {
    return new SwitchException("the switch is not connected");
  }
}
