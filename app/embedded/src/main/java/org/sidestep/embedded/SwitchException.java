package org.sidestep.embedded;

/** A switch broke the protocol, refused a request or went away. The message is one line. */
final class SwitchException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  SwitchException(String message) {
    super(message);
  }
}
